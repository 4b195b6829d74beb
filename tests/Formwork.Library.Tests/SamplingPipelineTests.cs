using Formwork.Llama;
using LLama;
using LLama.Abstractions;
using LLama.Common;
using LLama.Native;
using LLama.Sampling;

namespace Formwork.Library.Tests;

public sealed class SamplingPipelineTests
{
    private const string Schema =
        """{"type": "array", "items": {"enum": ["red", "blå"]}, "minItems": 2, "maxItems": 2}""";
    private const string Question = "<|im_start|>user\nWrite a poem.<|im_end|>\n<|im_start|>assistant\n";
    private const string Answer = """^\s*\[\s*"(red|blå)"\s*,\s*"(red|blå)"\s*\]\s*(User:)?$""";

    [Fact]
    public async Task LLamaSharpsExecutors_WriteOnlyWhatTheSchemaAllows_AnswerAfterAnswer()
    {
        NativeLibraryConfig.All.WithLogCallback((_, _) => { });
        var parameters = new ModelParams(RealModel)
        {
            ContextSize = 256,
            Threads = 1,
            BatchThreads = 1,
        };
        using var weights = LLamaWeights.LoadFromFile(parameters);
        using LLamaContext context = weights.CreateContext(parameters);
        using var pipeline = new SchemaSamplingPipeline(
            Schema,
            new DefaultSamplingPipeline { Seed = 1 },
            Constraints.GrammarOptions.ForGeneration with
            {
                MaxWhitespace = 1,
            }
        );
        var inference = new InferenceParams
        {
            SamplingPipeline = pipeline,
            MaxTokens = 60,
            AntiPrompts = ["User:"],
        };
        var interactive = new InteractiveExecutor(context);

        foreach (
            ILLamaExecutor executor in new ILLamaExecutor[]
            {
                new StatelessExecutor(weights, parameters),
                interactive,
                interactive,
            }
        )
        {
            Assert.Matches(
                Answer,
                string.Concat(await executor.InferAsync(Question, inference, Cancellation).ToListAsync(Cancellation))
            );
        }

        var candidates = LLamaTokenDataArray.Create(new float[weights.Vocab.Count]);
        pipeline.Apply(context.NativeHandle, candidates);
        Assert.InRange(
            candidates
                .Data.ToArray()
                .Where(candidate => float.IsFinite(candidate.Logit))
                .DistinctBy(candidate => candidate.ID)
                .Count(),
            1,
            500
        );
        Assert.Throws<InvalidOperationException>(() => pipeline.Accept(context.Tokenize("poem", addBos: false)[0]));
    }
}
