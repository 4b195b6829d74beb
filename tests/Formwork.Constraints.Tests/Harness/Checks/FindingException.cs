namespace Formwork.Constraints.Tests.Harness;

/// <summary>A check found the engine at fault.</summary>
/// <param name="kind">
/// The same for all faults of a sort, so that shrinking keeps to one and reports don't repeat it.
/// </param>
/// <param name="detail">The text so far, the token, and whatever else locates it.</param>
internal sealed class FindingException(string kind, string detail) : Exception($"{kind}: {detail}")
{
    public string Kind => kind;

    /// <summary>Runs a check and gives what it found. Any other exception is a finding too.</summary>
    public static FindingException? Catch(Action check)
    {
        try
        {
            check();
            return null;
        }
        catch (Exception exception)
        {
            return From(exception, "");
        }
    }

    public static FindingException From(Exception exception, string context)
    {
        string[] frames = exception.StackTrace?.Split('\n') ?? [];
        string? origin = Array
            .Find(frames, frame => frame.Contains("Formwork.", StringComparison.Ordinal))
            ?.Split('(')[0]
            .Trim();
        return exception as FindingException
            ?? new FindingException(
                $"{exception.GetType().Name} {origin}",
                $"{exception.Message} {context}\n{string.Join('\n', frames.Take(6))}"
            );
    }
}
