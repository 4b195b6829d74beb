using System.Net.Http.Json;
using System.Text.Json;
using Formwork.Benchmarks.Media;
using Formwork.Decoding;
using Formwork.Llama.Media;
using Formwork.ModelStore;
using Formwork.Remote.Tests;
using LLama.Native;
using static Formwork.Tests.Asking;

namespace Formwork.Llama.Tests;

/// <summary>
/// The hollow projectors. Their tokens mean nothing, but they change with any pixel or position that does.
/// </summary>
public sealed class ProjectorTests
{
    private const string Seeing = "media/hollow-qwen3vl.gguf";
    private const string Question = "What is this?";
    private const int Length = 8;

    /// <summary>In nats.</summary>
    private const double Tie = 0.1;

    private static readonly PicturePart Red = PlainMedia.Picture(0);
    private static readonly PicturePart Blue = PlainMedia.Picture(2);

    [Theory]
    [InlineData(Seeing)]
    [InlineData(TestModels.Qwen)]
    public async Task Tokens_AreLlamaServers_AndOthersForOtherMedia(string model)
    {
        var random = new Random(1);
        MediaPart[] media =
            model == Seeing
                ? [Red, Blue]
                :
                [
                    PlainMedia.Sound(1, at => Math.Sin(at * 0.17) / 2),
                    PlainMedia.Sound(31, _ => random.NextDouble() - 0.5),
                ];
        using var peer = new RealEngine("llama-server");
        await peer.ServeAsync(
            "/health",
            "-m",
            TestModels.PathOf(model),
            "--mmproj",
            ProjectorOf(model),
            "-t",
            "1",
            "-c",
            "4096"
        );
        await using IGenerator generator = await OpenAsync(model);

        var answers = new HashSet<string>();
        foreach (MediaPart part in media)
        {
            GenerationResponse response = await generator.RespondAsync(About(part, new TextPart(Question)));

            Assert.Equal(await AskPeerAsync(peer, part), (response.Usage.PromptTokens, TokensOf(response)));
            Assert.InRange(
                part is PicturePart ? response.Usage.Media.Image : response.Usage.Media.Audio,
                1,
                response.Usage.PromptTokens - 8
            );
            Assert.True(answers.Add(TokensOf(response)));
        }
    }

    [Fact]
    public async Task PictureWhoseTokensAllSeeEachOther_GivesWhatLLamaSharpsHelperDoes()
    {
        string path = TestModels.PathOf(TestModels.Gemma);
        await using IGenerator generator = await OpenAsync(TestModels.Gemma);
        GenerationRequest request = About(Red, new TextPart(Question));
        string prompt = await (await generator.AssessAsync(request, Cancellation)).ShowPromptAsync!();

        var parameters = new LLama.Common.ModelParams(path)
        {
            Threads = 1,
            BatchThreads = 1,
            ContextSize = 2048,
            BatchSize = 2048,
            UBatchSize = 2048,
        };
        using var weights = LLama.LLamaWeights.LoadFromFile(parameters);
        using LLama.LLamaContext context = weights.CreateContext(parameters);
        using var helper = SafeMtmdModelHandle.LoadFromFile(ProjectorOf(TestModels.Gemma), weights, null);
        helper.LoadMediaFromBuffer(PlainMedia.FileOf(Red));
        helper.Tokenize(
            prompt.Replace("[a picture of 192 by 128]", NativeApi.MtmdDefaultMarker()),
            true,
            true,
            out SafeMtmdInputChunks? chunks
        );
        int position = 0;
        Assert.Equal(
            0,
            helper.EvaluateChunk(chunks!.GetChunkPtr(0), context.NativeHandle, ref position, 0, 2048, logitsLast: false)
        );
        Assert.Equal(
            0,
            helper.EvaluateChunk(chunks.GetChunkPtr(1), context.NativeHandle, ref position, 0, 2048, logitsLast: false)
        );

        // The helper takes the zero that closes its text for a last token.
        int[] next = SafeMtmdInputChunk.Wrap(chunks.GetChunkPtr(2))!.GetTextTokensSpan().ToArray();
        Assert.Equal("\0", TestModels.TextOf(weights.NativeHandle, next[^1..]));
        next = next[..^1];
        int count = position + next.Length;
        var tokens = new List<int>();
        while (tokens.Count < Length)
        {
            var batch = new LLamaBatch();
            Array.ForEach(next, token => batch.Add(token, position++, LLamaSeqId.Zero, logits: true));
            context.Decode(batch);
            Span<float> logits = context.NativeHandle.GetLogitsIth(next.Length - 1);
            next = [logits.IndexOf(logits.ToArray().Max())];
            tokens.AddRange(next);
        }

        GenerationResponse response = await generator.RespondAsync(request);
        Assert.Equal((count, string.Join(' ', tokens)), (response.Usage.PromptTokens, TokensOf(response)));
        Assert.NotEqual(
            TokensOf(response),
            TokensOf(await generator.RespondAsync(About(Blue, new TextPart(Question))))
        );
    }

    [Theory]
    [InlineData(Seeing)]
    [InlineData(TestModels.Gemma)]
    public async Task RequestsThatShareBatchesAndBeginnings_GetWhatEachGetsAlone(string model)
    {
        var question = new TextPart(Question);
        PicturePart large = PlainMedia.Picture(1, width: 900, height: 700);
        GenerationRequest[] requests =
        [
            About(Red, question),
            About(Red, new TextPart("And this?"), Blue, question),
            About(question, large),
            About(question),
            About(Red, Red, question) with
            {
                Format = new EnumFormat(["red one", "red two", "blue"]),
            },
            About(question, large, new TextPart("Be brief.")),
            About(PlainMedia.Picture(0, width: 1, height: 1), PlainMedia.Picture(0, width: 3000, height: 2)),
        ];
        var alone = new List<Candidate>();
        await using (IGenerator forgetful = await OpenAsync(model, Methods.All & ~Methods.PrefixCache))
        {
            foreach (GenerationRequest request in requests)
            {
                alone.Add(await forgetful.AnswerAsync(request));
            }
        }

        await using IGenerator generator = await OpenAsync(model);
        for (int round = 0; round < 2; round++)
        {
            Assert.All(alone.Zip(await Task.WhenAll(requests.Select(generator.AnswerAsync))), pair =>
                AssertSameButForATie(pair.First, pair.Second)
            );
        }
    }

    [Fact]
    public async Task Picture_IsEncodedOnceForEachCaller_WhateverStandsBeforeIt()
    {
        SafeLlamaModelHandle weights = LlamaModel.LoadWeights(
            TestModels.PathOf(Seeing),
            TestModels.Options,
            Cancellation
        );
        var shelf = new MediaShelf(Projector.Open(ProjectorOf(Seeing), weights, TestModels.Options));
        await using var generator = new LocalGenerator(
            "seeing",
            new LlamaTokenModel(weights, TestModels.Options, shelf),
            new LlamaTokenizer(weights, TestModels.Options, shelf),
            TestModels.Options
        );

        for (int number = 0; number < 6; number++)
        {
            await generator.AnswerAsync(
                About(new TextPart($"Question {number}"), PlainMedia.Picture(0)) with
                {
                    CacheScope = $"key {number % 2}",
                }
            );
            GC.Collect();
        }

        Assert.Equal(2, shelf.Projector.Encodings);
    }

    [Fact]
    public async Task WhatCannotWork_IsRefusedWithTheRemedy()
    {
        async Task<string> OpeningAsync(string projector) =>
            (
                await Assert.ThrowsAsync<ModelException>(() =>
                    LlamaModel.OpenAsync(
                        TestModels.PathOf(TestModels.Real),
                        TestModels.Options with
                        {
                            Projector = projector,
                        },
                        Cancellation
                    )
                )
            ).Message;
        await using IGenerator small = await LlamaModel.OpenAsync(
            TestModels.PathOf(Seeing),
            TestModels.Options with
            {
                ContextSize = 64,
            },
            Cancellation
        );

        Assert.Contains("belongs to another model", await OpeningAsync(ProjectorOf(Seeing)));
        Assert.Contains("is no projector", await OpeningAsync(TestModels.PathOf(Seeing)));
        Assert.Contains("There is no file", await OpeningAsync("missing.gguf"));
        Assert.Contains(
            "fewer or smaller",
            (await small.RefusalAsync<RequestException>(About(Red, Blue, Red, Blue))).Message
        );
        Assert.Contains(
            "does not take",
            (await small.RefusalAsync<RequestException>(About(PlainMedia.Sound(1, _ => 0)))).Message
        );
    }

    [Theory]
    [InlineData("Qwen3VL-4B-Instruct-Q4_K_M mmproj-Qwen3VL-4B-Instruct-Q8_0 mmproj-Qwen3VL-4B-Instruct-F16", 2)]
    [InlineData("gemma-3-4b-it-UD-Q4_K_XL gemma-3-4b-it-Q8_0 mmproj-BF16 mmproj-F16 mmproj-F32", 3)]
    [InlineData("llava.Q4_0 mmproj-model-f16", 1)]
    [InlineData("eye.i1-IQ2_M ear.Q8_0 eye.mmproj-Q8_0 mmproj-F16", 2)]
    [InlineData("eye-Q8_0 ear-Q8_0 mmproj-F16", null)]
    [InlineData("Qwen3-4B-Q8_0 mmproj-Qwen3VL-4B-F16", null)]
    [InlineData("eye-Q8_0 other/mmproj-eye-F16", null)]
    public void ProjectorBesideAModel_IsTakenOnlyIfItsNameFits(string names, int? chosen)
    {
        string[] files = [.. names.Split(' ').Select(name => $"{name}.gguf")];
        Assert.Equal(chosen is int index ? files[index] : null, Projectors.Choose(files[0], files));
    }

    private static string ProjectorOf(string model) =>
        TestModels.PathOf(
            $"media/mmproj-{(model == TestModels.Qwen ? "hollow-qwen3-audio.gguf" : Path.GetFileName(model))}"
        );

    private static Task<IGenerator> OpenAsync(string model, Methods methods = Methods.All) =>
        LlamaModel.OpenAsync(
            TestModels.PathOf(model),
            TestModels.Options with
            {
                Projector = model == Seeing ? null : ProjectorOf(model),
                Methods = methods,
            },
            Cancellation
        );

    private static GenerationRequest About(params MessagePart[] parts) =>
        Request(limit: Length) with
        {
            Messages = [new Message(Role.User, parts)],
            Logprobs = 4,
        };

    /// <summary>
    /// What shares a batch changes the last digits of logits. So two answers may part where the model is torn.
    /// </summary>
    private static void AssertSameButForATie(Candidate expected, Candidate actual)
    {
        foreach ((TokenChoice wanted, TokenChoice given) in expected.Logprobs.Zip(actual.Logprobs))
        {
            if (wanted.Chosen.Id != given.Chosen.Id)
            {
                Assert.Contains(wanted.Top, rival =>
                    rival.Id == given.Chosen.Id && wanted.Chosen.Logprob - rival.Logprob < Tie
                );
                return;
            }
        }

        Assert.Equal(expected.Text, actual.Text);
    }

    private static string TokensOf(GenerationResponse response) =>
        string.Join(' ', response.Candidates[0].Logprobs.Select(choice => choice.Chosen.Id));

    private static async Task<(int, string)> AskPeerAsync(RealEngine peer, MediaPart part)
    {
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        async Task<JsonElement> PostAsync(string route, object body)
        {
            using HttpResponseMessage reply = await client.PostAsJsonAsync(peer.Url + route, body, Cancellation);
            string text = await reply.Content.ReadAsStringAsync(Cancellation);
            Assert.True(reply.IsSuccessStatusCode, text);
            return JsonElement.Parse(text);
        }

        string data = Convert.ToBase64String(PlainMedia.FileOf(part));
        object[] content =
        [
            part is PicturePart
                ? new { type = "image_url", image_url = new { url = $"data:image/bmp;base64,{data}" } }
                : new { type = "input_audio", input_audio = new { data, format = "wav" } },
            new { type = "text", text = Question },
        ];
        JsonElement laidOut = await PostAsync(
            "/apply-template",
            new
            {
                messages = new[] { new { role = "user", content } },
                chat_template_kwargs = new { enable_thinking = false },
            }
        );
        JsonElement answer = await PostAsync(
            "/completion",
            new
            {
                prompt = new { prompt_string = laidOut.GetProperty("prompt"), multimodal_data = new[] { data } },
                temperature = 0,
                n_predict = Length,
                return_tokens = true,
            }
        );
        return (
            answer.GetProperty("tokens_evaluated").GetInt32(),
            string.Join(' ', answer.GetProperty("tokens").EnumerateArray())
        );
    }
}
