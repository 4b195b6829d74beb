namespace Formwork;

/// <summary>Python that a model wrote, in a turn of the model's. Its result is the next part.</summary>
/// <param name="Id">What an edge may name it by.</param>
/// <param name="Code">The source.</param>
internal sealed record CodePart(string Id, string Code) : MessagePart;

/// <summary>What came of running the code before it.</summary>
/// <param name="Id">The code's id.</param>
/// <param name="Outcome">How it ended.</param>
/// <param name="Output">What it printed, and then its traceback or the limit that it met.</param>
internal sealed record CodeResultPart(string Id, CodeOutcome Outcome, string Output) : MessagePart;

/// <summary>These names go into stored runs.</summary>
internal enum CodeOutcome
{
    Ok,
    Failed,
    DeadlineExceeded,
}
