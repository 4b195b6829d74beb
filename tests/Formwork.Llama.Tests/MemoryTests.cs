using Formwork.ModelStore;
using Formwork.Scheduling;
using LLama.Native;
using static Formwork.Tests.Asking;

namespace Formwork.Llama.Tests;

/// <summary>Models that keep a running state or a sliding window, and what a model needs and advises.</summary>
public sealed class MemoryTests : IDisposable
{
    private const string Hybrid = "memory/hollow-hybrid.gguf";
    private const string Sliding = "memory/hollow-sliding.gguf";

    private readonly string _file = Path.Combine(Path.GetTempPath(), $"{Guid.NewGuid()}.gguf");

    public void Dispose() => File.Delete(_file);

    [Theory]
    [InlineData(Hybrid)]
    [InlineData(Sliding)]
    public async Task SharedInstructionAndWholeOptions_GiveWhatAFreshReadingGives(string model)
    {
        string[] options = ["card arrival", "card arrival late", "card lost", "loan rate", "loan end", "other"];
        GenerationRequest[] requests =
        [
            .. Enumerable
                .Range(1, 5)
                .Select(index =>
                    Request(Words(index, 250 * index), new EnumFormat(options)) with
                    {
                        SystemInstruction = Words(0, 150),
                        Explains = true,
                    }
                ),
        ];
        await using IGenerator generator = await LlamaModel.OpenAsync(
            TestModels.PathOf(model),
            TestModels.Options,
            Cancellation
        );

        GenerationResponse[] shared =
        [
            await generator.RespondAsync(requests[0]),
            .. await Task.WhenAll(requests[1..].Select(generator.RespondAsync)),
        ];

        Assert.All(shared[1..], response =>
            Assert.InRange(response.Usage.CachedTokens, 150, response.Usage.PromptTokens)
        );
        foreach ((GenerationRequest request, GenerationResponse response) in requests.Zip(shared))
        {
            GenerationResponse fresh = await generator.RespondAsync(
                request with
                {
                    CacheScope = request.Messages[0].Text,
                }
            );
            Assert.Equal(0, fresh.Usage.CachedTokens);
            Assert.Equal(options.Length, Odds(response).Count);
            Assert.All(Odds(fresh), option => Assert.Equal(option.Value, Odds(response)[option.Key], tolerance: 0.01));
        }

        static Dictionary<string, double> Odds(GenerationResponse response) =>
            response.Candidates[0].Fields[0].Options.ToDictionary(option => option.Value, option => option.Probability);
    }

    [Theory]
    [InlineData(Hybrid)]
    [InlineData(Sliding)]
    public void CopiesOfALongSequence_GoOnAsItWould_InFewSequences(string name)
    {
        SafeLlamaModelHandle weights = LlamaModel.LoadWeights(
            TestModels.PathOf(name),
            TestModels.Options,
            Cancellation
        );
        using var model = new LlamaTokenModel(weights, TestModels.Options);
        float[] Read(int sequence, int start, int end)
        {
            BatchToken[] batch = [];
            foreach (int[] positions in Enumerable.Range(start, end - start).Chunk(model.BatchSize))
            {
                batch =
                [
                    .. positions.Select(position => new BatchToken(
                        1000 + (position * 7 % 911),
                        sequence,
                        position,
                        position == end - 1
                    )),
                ];
                model.Evaluate(batch, () => false);
            }

            return model.GetLogits(batch.Length - 1).ToArray();
        }

        Read(0, 0, 3072);
        model.Copy(0, 1, 3072);
        float[] original = Read(0, 3072, 3584);
        Assert.Equal(4, model.Capacity.Sequences);

        // A further sequence moves them all to a larger cache.
        model.Copy(1, 4, 3072);
        Assert.All([Read(1, 3072, 3584), Read(4, 3072, 3584)], copy =>
            Assert.InRange(original.Zip(copy, (one, other) => Math.Abs(one - other)).Max(), 0, original.Max() / 100)
        );
        Assert.Equal(8, model.Capacity.Sequences);
    }

    [Fact]
    public async Task ATemplateThatRefusesAnEmptyInput_StillGivesAChoice()
    {
        ModelOptions options = TestModels.Options with
        {
            ChatTemplate = "{{ messages[-1].content or raise_exception('Say something') }}",
        };
        await using IGenerator generator = await LlamaModel.OpenAsync(TestModels.PathOf(Hybrid), options, Cancellation);

        Assert.Matches(
            "^(yes|no)$",
            (await generator.AnswerAsync(Request(Words(1, 50), new EnumFormat(["yes", "no"])))).Text
        );
    }

    [Fact]
    public async Task SamplingThatTheFileStates_IsTheDefault()
    {
        File.WriteAllBytes(
            _file,
            GgufWriter.With(
                File.ReadAllBytes(TestModels.PathOf(TestModels.Phi)),
                ("general.sampling.top_k", 1),
                ("general.sampling.temp", 1.3f)
            )
        );
        await using IGenerator generator = await LlamaModel.OpenAsync(_file, TestModels.Options, Cancellation);
        async Task<string> AnswerAsync(SamplingOptions sampling) =>
            (await generator.AnswerAsync(Request(limit: 12) with { Sampling = sampling })).Text;

        string greedy = await AnswerAsync(new() { Temperature = 0 });

        Assert.Equal(new SamplingOptions { Temperature = 1.3, TopK = 1 }, generator.Model.Sampling);
        Assert.Equal(greedy, await AnswerAsync(new() { Seed = 1 }));
        Assert.Equal(
            greedy,
            await AnswerAsync(
                new()
                {
                    Seed = 1,
                    TopK = 0,
                    MinP = 1,
                }
            )
        );
        Assert.NotEqual(greedy, await AnswerAsync(new() { Seed = 1, TopK = 0 }));
    }

    // Qwen3 4B: 36 layers of 8 heads with 128 numbers for keys and for values take 147,456 bytes a token.
    [Theory]
    [InlineData(8e9, null)]
    [InlineData(4e9, "about 5.3 GB .* A context of 7168 tokens would fit")]
    [InlineData(2e9, "of up to 1.4 GB would fit")]
    public void AModelThatCannotFit_IsToldWhatWould(double memory, string? expected)
    {
        File.WriteAllBytes(
            _file,
            GgufWriter.Header(
                ("general.architecture", "qwen3"),
                ("qwen3.context_length", 40_960),
                ("qwen3.block_count", 36),
                ("qwen3.attention.head_count_kv", 8),
                ("qwen3.attention.key_length", 128),
                ("qwen3.attention.value_length", 128)
            )
        );

        string? shortage = new MemoryNeed(GgufHeader.TryRead(_file)!, weights: 2_500_000_000).FindShortage(
            null,
            (long)memory
        );

        Assert.Matches(expected ?? "^$", shortage ?? "");
    }

    [Fact]
    public async Task AnEmbeddingModel_IsRefusedAsOne()
    {
        string path = Directory.GetFiles(Prerequisites.Shared("embedding-model"), "*.gguf")[0];

        ModelException refusal = await Assert.ThrowsAsync<ModelException>(() =>
            LlamaModel.OpenAsync(path, TestModels.Options, Cancellation)
        );

        Assert.Contains("is an embedding model", refusal.Message);
    }

    private static string Words(int seed, int count)
    {
        var random = new Random(seed);
        return string.Join(
            ' ',
            random.GetItems(["river", "card", "late", "the", "and", "loan", "green", "seven"], count)
        );
    }
}
