namespace Formwork.Benchmarks;

/// <summary>
/// A verb's options, each written <c>--name value</c>. Read them all, then call <see cref="RejectUnread"/>.
/// </summary>
internal sealed class Arguments
{
    private readonly Dictionary<string, string> _unread = [];

    public Arguments(string[] words)
    {
        for (int index = 0; index < words.Length; index += 2)
        {
            _unread[words[index]] =
                index + 1 < words.Length
                    ? words[index + 1]
                    : throw new UsageException($"{words[index]} needs a value.");
        }
    }

    public string? Text(string name) => _unread.Remove(name, out string? value) ? value : null;

    /// <summary>The parts of a value that has commas between them.</summary>
    public string[]? List(string name) => Text(name)?.Split(',', StringSplitOptions.RemoveEmptyEntries);

    public int Number(string name, int fallback, int least = 1) =>
        Text(name) switch
        {
            null => fallback,
            string text when int.TryParse(text, out int number) && number >= least => number,
            _ => throw new UsageException($"{name} needs a whole number from {least}."),
        };

    public void RejectUnread()
    {
        if (_unread.Count > 0)
        {
            throw new UsageException($"Unknown option {_unread.Keys.First()}.");
        }
    }
}
