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

    public int Number(string name, int fallback) =>
        Text(name) switch
        {
            null => fallback,
            string text when int.TryParse(text, out int number) && number > 0 => number,
            _ => throw new UsageException($"{name} needs a positive whole number."),
        };

    public void RejectUnread()
    {
        if (_unread.Count > 0)
        {
            throw new UsageException($"Unknown option {_unread.Keys.First()}.");
        }
    }
}
