using System.Text;
using Formwork.Decoding;
using Formwork.Sampling;
using Formwork.Scheduling;

namespace Formwork.Sample;

/// <summary>
/// A model with no weights, which fills any schema with random valid values. It makes up a whole answer, and then gives
/// logits that spell it, so that the answer is masked, limited and streamed like any other model's.
/// </summary>
internal sealed class SampleModel(ModelOptions options) : ITokenModel
{
    public const string Name = "sample";

    /// <summary>Low enough that no temperature or penalty makes the token likely.</summary>
    private const float Unwanted = -99_999;

    private readonly Script[] _scripts = new Script[options.Parallel];
    private readonly float[] _logits = new float[SampleTokenizer.Instance.Vocabulary.Count];
    private readonly List<Script> _batch = [];

    /// <summary>Gemini's own, so that any request that is meant for Gemini fits.</summary>
    public int ContextSize { get; } = options.ContextSize ?? 1_048_576;

    public int BatchSize => 4096;

    /// <exception cref="ModelException">An option is out of range.</exception>
    public static IGenerator Open(ModelOptions? options = null)
    {
        options ??= new ModelOptions();
        options.Check();
        return new LocalGenerator(Name, new SampleModel(options), SampleTokenizer.Instance, options);
    }

    public void Begin(int sequence, AnswerPlan plan, int candidate) => _scripts[sequence] = new Script(plan, candidate);

    public void Evaluate(ReadOnlySpan<BatchToken> batch, Func<bool> isAbandoned)
    {
        _batch.Clear();
        foreach (BatchToken token in batch)
        {
            _scripts[token.Sequence].Read(token);
            _batch.Add(_scripts[token.Sequence]);
        }
    }

    public ReadOnlySpan<float> GetLogits(int index)
    {
        Array.Fill(_logits, Unwanted);
        _logits[_batch[index].NextToken] = 0;
        return _logits;
    }

    public void Clear(int sequence) => _scripts[sequence] = null!;

    public void Dispose() { }

    /// <summary>The tokens that one answer is meant to have.</summary>
    private sealed class Script(AnswerPlan plan, int candidate)
    {
        private int[] _tokens = plan.Table.Vocabulary.Spell(MakeUp(plan, candidate))!;
        private int _written;

        public int NextToken => _written < _tokens.Length ? _tokens[_written] : SampleTokenizer.EndToken;

        public void Read(BatchToken token)
        {
            if (token.Position < plan.Prompt.Length)
            {
                return;
            }

            if (token.Token != NextToken)
            {
                Rewrite([.. _tokens[.._written], token.Token]);
            }

            _written++;
        }

        private static byte[] MakeUp(AnswerPlan plan, int candidate)
        {
            var random = new SplitMix(
                plan.Prompt.Aggregate(plan.SeedOf(candidate), (seed, token) => SplitMix.Derive(seed, token))
            );
            return plan.Format switch
            {
                { Schema: { } schema, Grammar: { } grammar } => new SampleComposer(
                    grammar,
                    plan.Table.MaxBytes(plan.MaxTokens),
                    random
                ).Compose(schema),
                { Values: { } values } => Encoding.UTF8.GetBytes(
                    random.Choose((plan.Request.Format as EnumFormat)?.Usual ?? values)
                ),
                _ => Encoding.UTF8.GetBytes(
                    "This is a made-up answer from the sample model. "
                        + $"{SampleValues.Sentence(random)} {SampleValues.Sentence(random)}"
                ),
            };
        }

        /// <summary>The answer was steered off its script, so it goes on by the shortest way.</summary>
        private void Rewrite(int[] written)
        {
            Constraints.Matcher? matcher = plan.Format.Grammar?.CreateMatcher(plan.Table.Vocabulary);
            byte[]? ending =
                matcher is not null && written.All(matcher.TryAccept)
                    ? matcher.GetEnding(plan.Table.MaxBytes(plan.MaxTokens))
                    : null;
            _tokens = [.. written, .. plan.Table.Vocabulary.Spell(ending)!];
        }
    }
}
