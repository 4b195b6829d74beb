using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace Formwork.Grounding;

/// <summary>A stretch of an answer that a source could back.</summary>
/// <param name="Start">In UTF-8 bytes.</param>
/// <param name="Text">The stretch as it is written.</param>
/// <param name="Meaning">The same without JSON's escapes.</param>
internal sealed record Claim(int Start, string Text, string Meaning);

/// <summary>Finds the claims of one answer as it streams. Each is known by the first character after it.</summary>
internal abstract partial class ClaimReader
{
    private readonly List<char> _pending = [];
    private int _pendingStart;

    private ReadOnlySpan<char> Pending => CollectionsMarshal.AsSpan(_pending);

    public static ClaimReader For(AnswerFormat format) => format is JsonFormat ? new JsonValues() : new Prose();

    public List<Claim> Read(string text)
    {
        var claims = new List<Claim>();
        foreach (char next in text)
        {
            if (Before(next) is { } claim)
            {
                claims.Add(claim);
            }

            _pending.Add(next);
        }

        return claims;
    }

    public List<Claim> Finish() => Read("\n");

    /// <summary>The claim, if any, that ends before a character.</summary>
    protected abstract Claim? Before(char next);

    private (int Start, string Text) Take()
    {
        (int Start, string Text) taken = (_pendingStart, Pending.ToString());
        _pendingStart += Encoding.UTF8.GetByteCount(Pending);
        _pending.Clear();
        return taken;
    }

    /// <summary>Sentences and lines, without the marks of lists and headings.</summary>
    private sealed partial class Prose : ClaimReader
    {
        protected override Claim? Before(char next)
        {
            if (!Sentences.EndsBefore(Pending, next))
            {
                return null;
            }

            (int start, string text) = Take();
            string lead = Lead().Match(text).Value;
            string sentence = text[lead.Length..].TrimEnd();
            return sentence.Length == 0
                ? null
                : new Claim(start + Encoding.UTF8.GetByteCount(lead), sentence, sentence);
        }

        [GeneratedRegex(@"^\s*(([-*•>]|#+|\d{1,2}[.)])\s+)*")]
        private static partial Regex Lead();
    }

    /// <summary>The strings and numbers of valid JSON, but not its keys.</summary>
    private sealed class JsonValues : ClaimReader
    {
        private readonly Stack<char> _open = [];
        private bool _expectsKey;
        private bool _isInString;
        private bool _isEscaped;
        private bool _isInNumber;

        protected override Claim? Before(char next)
        {
            if (_isInString)
            {
                _isInString = _isEscaped || next != '"';
                _isEscaped = !_isEscaped && next == '\\';
                return _isInString || _expectsKey ? null : TakeString();
            }

            if (_isInNumber && next is (>= '0' and <= '9') or '.' or 'e' or 'E' or '+' or '-')
            {
                return null;
            }

            (int start, string text) = Take();
            Claim? number = _isInNumber ? new Claim(start, text, text) : null;
            _isInNumber = next is (>= '0' and <= '9') or '-';
            _isInString = next == '"';
            Follow(next);
            return number;
        }

        private void Follow(char next)
        {
            if (next is '{' or '[')
            {
                _open.Push(next);
            }
            else if (next is '}' or ']')
            {
                _open.TryPop(out _);
            }

            if (next is '{' or '[' or ',' or ':')
            {
                _expectsKey = next != ':' && _open.TryPeek(out char container) && container == '{';
            }
        }

        private Claim? TakeString()
        {
            (int start, string opened) = Take();
            try
            {
                return new Claim(start + 1, opened[1..], JsonElement.Parse(opened + '"').GetString()!);
            }
            catch (Exception fault) when (fault is JsonException or InvalidOperationException)
            {
                // Half of a surrogate pair is legal JSON, but no source can say it.
                return null;
            }
        }
    }
}
