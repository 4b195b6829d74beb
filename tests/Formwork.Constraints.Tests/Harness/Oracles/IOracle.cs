namespace Formwork.Constraints.Tests.Harness;

/// <summary>An oracle's word on one text.</summary>
/// <param name="Valid">Null where the text or the schema is past the oracle's own limits.</param>
/// <param name="Reason">Why it is not valid.</param>
internal readonly record struct Verdict(bool? Valid, string? Reason = null);

/// <summary>A validator that shares no code with the engine.</summary>
internal interface IOracle
{
    Verdict[] Judge(string schema, IReadOnlyList<PlainJson> texts);
}
