using System.Globalization;
using System.Text;

namespace Formwork.Server.Wire;

/// <summary>
/// The parts of a request that had no effect, as a response header reports them: a list of quoted ASCII strings.
/// </summary>
internal sealed class Warnings(Func<string, string> word)
{
    public const string Header = "Formwork-Warning";

    /// <summary>Proxies commonly allow 4 kB for all of a response's headers.</summary>
    private const int MaxLength = 3000;
    private const int MaxOneLength = 400;

    private readonly List<string> _shown = [];
    private int _length;
    private int _leftOut;

    /// <summary>The header's value, or null if there is nothing to report.</summary>
    public string? Text =>
        _shown.Count + _leftOut == 0
            ? null
            : string.Join(", ", _leftOut == 0 ? _shown : [.. _shown, Escape($"{_leftOut} more are not shown.")]);

    public void Add(string field, string message)
    {
        string warning = Escape(ApiException.Shorten($"{field}: {word(message)}", MaxOneLength));
        if (_length + warning.Length > MaxLength)
        {
            _leftOut++;
            return;
        }

        _shown.Add(warning);
        _length += warning.Length;
    }

    /// <summary>Reports those of an object's fields that are set.</summary>
    public void NoEffect(WireObject fields, params ReadOnlySpan<string> names)
    {
        foreach (string name in names)
        {
            if (fields[name] is { IsSet: true } value)
            {
                Add(value.Path, "Has no effect in Formwork.");
            }
        }
    }

    public void WriteTo(IHeaderDictionary headers)
    {
        if (Text is { } text)
        {
            headers[Header] = text;
        }
    }

    private static string Escape(string text)
    {
        var quoted = new StringBuilder("\"");
        foreach (char character in text)
        {
            _ = character switch
            {
                '"' or '\\' => quoted.Append('\\').Append(character),
                < ' ' or > '~' => quoted.Append(CultureInfo.InvariantCulture, $"\\u{(int)character:x4}"),
                _ => quoted.Append(character),
            };
        }

        return quoted.Append('"').ToString();
    }
}
