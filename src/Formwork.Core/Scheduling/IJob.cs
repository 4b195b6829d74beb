using Formwork.Sampling;

namespace Formwork.Scheduling;

/// <summary>Work that needs a model's logits. Only the scheduler's thread calls it.</summary>
internal interface IJob
{
    /// <summary>The tokens that are settled, prompt first.</summary>
    ReadOnlySpan<int> Tokens { get; }

    /// <summary>How many of them will never be taken back.</summary>
    int FirmLength => Tokens.Length;

    /// <summary>The most tokens that it can come to have.</summary>
    int MaxLength { get; }

    /// <summary>
    /// Only jobs of the same scope share tokens, so that one cannot learn another's prompt from what was cached.
    /// </summary>
    string Scope { get; }

    /// <summary>
    /// Whether it must come out the same every time. What the cache holds, and how tokens are batched, change the last
    /// digits of logits.
    /// </summary>
    bool IsRepeatable => false;

    bool IsFinished { get; }

    /// <summary>A job that must finish before this one can go on.</summary>
    IJob? Awaited { get; }

    /// <summary>
    /// Adds the readings that it wants next, most wanted first. It may get only some, and is then asked again.
    /// </summary>
    /// <param name="readings">The list to add to.</param>
    /// <param name="spare">How many tokens it is worth reading on a guess, since the batch is small.</param>
    void Plan(List<Reading> readings, int spare);

    /// <summary>Takes the logits of a reading.</summary>
    void Take(in Reading reading, LogitRows logits, Sampler sampler);

    /// <summary>Goes on after all the readings of a step.</summary>
    void Advance(Sampler sampler);

    void Fail(Exception failure);
}

/// <summary>Asks for the logits that follow the last tokens of a job's settled tokens and a tail.</summary>
/// <param name="Tail">Tokens that may or may not become settled.</param>
/// <param name="Rows">After how many tokens, from 1 to one more than the tail has.</param>
/// <param name="Tag">Whatever the job knows the reading by.</param>
internal readonly record struct Reading(ReadOnlyMemory<int> Tail, int Rows, int Tag = 0)
{
    public const int MaxEarlier = 4;

    /// <summary>
    /// The positions of settled tokens before its rows whose logits it wants too, in order. A model with room for few
    /// rows gives only the first of them, or none.
    /// </summary>
    public ReadOnlyMemory<int> Earlier { get; init; }
}

/// <summary>
/// The logits of one reading, in order. Each row lasts until the next is asked for. Those of
/// <see cref="Reading.Earlier"/> count back from the first row.
/// </summary>
internal readonly struct LogitRows(ITokenModel model, int first)
{
    public ReadOnlySpan<float> this[int row] => model.GetLogits(first + row);
}
