namespace Formwork.Remote.Tests.Mocks;

/// <summary>What a mock does with one request for an answer. Each piece is one token.</summary>
internal sealed record Script(params string[] Pieces)
{
    public string[] Thought { get; init; } = [];

    /// <summary>For each piece, the likeliest tokens with their probabilities, its own among them.</summary>
    public (string Token, double Probability)[][]? Odds { get; init; }

    public Ending Ending { get; init; }

    /// <summary>An error in place of an answer.</summary>
    public (int Status, string Message)? Error { get; init; }

    public int? RetryAfterSeconds { get; init; }

    /// <summary>What the reply waits for, before its headers.</summary>
    public Task Gate { get; init; } = Task.CompletedTask;

    public static Script Fails(int status, string message) => new() { Error = (status, message) };
}

internal enum Ending
{
    Stop,
    Length,

    /// <summary>The body ends with no last chunk.</summary>
    Cut,

    /// <summary>The connection stays open, and nothing more comes.</summary>
    Hang,

    /// <summary>An error comes within the stream.</summary>
    Error,
}
