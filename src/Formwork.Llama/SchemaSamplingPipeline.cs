using System.Runtime.CompilerServices;
using Formwork.Constraints;
using LLama.Native;
using LLama.Sampling;
using Grammar = Formwork.Constraints.Grammar;

namespace Formwork.Llama;

/// <summary>
/// Holds LLamaSharp's executors to a JSON Schema: the tokens that it forbids are masked, and another pipeline chooses
/// among the rest.
/// </summary>
/// <remarks>
/// It follows one answer at a time, on one thread at a time, and starts the next after an end token or
/// <see cref="Reset"/>. It neither shows the schema to the model, nor closes an answer that the executor's token limit
/// cuts off.
/// </remarks>
public sealed class SchemaSamplingPipeline : ISamplingPipeline
{
    /// <summary>Indexing a vocabulary takes a moment, and its cache of masks serves every schema.</summary>
    private static readonly ConditionalWeakTable<SafeLlamaModelHandle, Vocabulary> Vocabularies = [];

    private readonly Grammar _grammar;
    private readonly ISamplingPipeline _chooser;
    private Vocabulary? _vocabulary;
    private Matcher? _matcher;
    private uint[] _mask = [];
    private float[] _unmasked = [];

    /// <summary>Compiles a schema.</summary>
    /// <param name="schema">The schema's JSON text.</param>
    /// <param name="chooser">
    /// Chooses among the allowed tokens, and is disposed with this. Null is a <see cref="DefaultSamplingPipeline"/>.
    /// </param>
    /// <param name="options">How the schema is read. Null is <see cref="GrammarOptions.ForGeneration"/>.</param>
    /// <exception cref="SchemaException">
    /// The schema is malformed, cannot be enforced, or can never be satisfied.
    /// </exception>
    public SchemaSamplingPipeline(string schema, ISamplingPipeline? chooser = null, GrammarOptions? options = null)
    {
        _grammar = Grammar.FromJsonSchema(schema, options ?? GrammarOptions.ForGeneration);
        _chooser = chooser ?? new DefaultSamplingPipeline();
    }

    /// <summary>
    /// Chooses the next token and takes it. As with LLamaSharp's own pipelines, no <see cref="Accept"/> follows.
    /// </summary>
    public LLamaToken Sample(SafeLLamaContextHandle ctx, int index)
    {
        FillMask(ctx);
        Span<float> logits = ctx.GetLogitsIth(index);
        logits.CopyTo(_unmasked);
        for (int token = 0; token < logits.Length; token++)
        {
            logits[token] = Allows(token) ? logits[token] : float.NegativeInfinity;
        }

        try
        {
            LLamaToken chosen = _chooser.Sample(ctx, index);
            Advance(chosen);
            return chosen;
        }
        finally
        {
            // Forks of a conversation read the same logits.
            _unmasked.CopyTo(logits);
        }
    }

    /// <summary>
    /// Masks candidates, and applies the chooser to them. Pass the token that is taken to <see cref="Accept"/>.
    /// </summary>
    public void Apply(SafeLLamaContextHandle ctx, LLamaTokenDataArray data)
    {
        FillMask(ctx);
        foreach (ref LLamaTokenData candidate in data.Data.Span)
        {
            candidate.Logit = Allows((int)candidate.ID) ? candidate.Logit : float.NegativeInfinity;
        }

        _chooser.Apply(ctx, new LLamaTokenDataArray(data.Data, isSorted: false));
    }

    /// <summary>
    /// Takes a token that was chosen after <see cref="Apply"/>. Before an answer has begun, a token counts as the
    /// prompt's.
    /// </summary>
    /// <exception cref="InvalidOperationException">The schema forbids the token.</exception>
    public void Accept(LLamaToken token)
    {
        Advance(token);
        _chooser.Accept(token);
    }

    /// <summary>Starts a new answer.</summary>
    public void Reset()
    {
        _matcher = null;
        _chooser.Reset();
    }

    /// <summary>Disposes the chooser.</summary>
    public void Dispose() => _chooser.Dispose();

    private bool Allows(int token) => (_mask[token >> 5] >> token & 1) != 0;

    private void FillMask(SafeLLamaContextHandle context)
    {
        ArgumentNullException.ThrowIfNull(context);
        if (_matcher is null)
        {
            _vocabulary = Vocabularies.GetValue(context.ModelHandle, weights =>
                new LlamaVocabulary(weights).ToVocabulary()
            );
            _matcher = _grammar.CreateMatcher(_vocabulary);
            Array.Resize(ref _mask, _vocabulary.MaskLength);
            Array.Resize(ref _unmasked, _vocabulary.Count);
        }

        _matcher.FillMask(_mask);
    }

    private void Advance(LLamaToken token)
    {
        if (_matcher?.TryAccept((int)token) == false)
        {
            throw new InvalidOperationException(
                $"The schema forbids token {(int)token} here. "
                    + "Do not call Accept after Sample, and let the chooser take only tokens whose logit is finite."
            );
        }

        _matcher = _vocabulary?.IsEndToken((int)token) == true ? null : _matcher;
    }
}
