using System.Runtime.InteropServices;
using System.Text;
using System.Text.RegularExpressions;
using Formwork.Fields;

namespace Formwork.Grounding;

/// <summary>A stretch of an answer that a source could back.</summary>
/// <param name="Start">In UTF-8 bytes.</param>
/// <param name="Text">The stretch as it is written.</param>
/// <param name="Meaning">The same without JSON's escapes.</param>
internal sealed record Claim(int Start, string Text, string Meaning);

/// <summary>Finds the claims of one answer as it streams. Each is known by the first character after it.</summary>
internal abstract partial class ClaimReader
{
    public static ClaimReader For(AnswerFormat format) => format is JsonFormat ? new JsonValues() : new Prose();

    public abstract List<Claim> Read(string text);

    public List<Claim> Finish() => Read("\n");

    /// <summary>Sentences and lines, without the marks of lists and headings.</summary>
    private sealed partial class Prose : ClaimReader
    {
        private readonly List<char> _pending = [];
        private int _pendingStart;

        private ReadOnlySpan<char> Pending => CollectionsMarshal.AsSpan(_pending);

        public override List<Claim> Read(string text)
        {
            var claims = new List<Claim>();
            foreach (char next in text)
            {
                if (Sentences.EndsBefore(Pending, next) && Take() is { } claim)
                {
                    claims.Add(claim);
                }

                _pending.Add(next);
            }

            return claims;
        }

        [GeneratedRegex(@"^\s*(([-*•>]|#+|\d{1,2}[.)])\s+)*")]
        private static partial Regex Lead();

        private Claim? Take()
        {
            (int start, string text) = (_pendingStart, Pending.ToString());
            _pendingStart += Encoding.UTF8.GetByteCount(Pending);
            _pending.Clear();
            string lead = Lead().Match(text).Value;
            string sentence = text[lead.Length..].TrimEnd();
            return sentence.Length == 0
                ? null
                : new Claim(start + Encoding.UTF8.GetByteCount(lead), sentence, sentence);
        }
    }

    /// <summary>The strings and numbers of valid JSON, but not its keys.</summary>
    private sealed class JsonValues : ClaimReader
    {
        private readonly GrowingJson _json = new();

        public override List<Claim> Read(string text) => [.. _json.Append(text).Select(ClaimOf).OfType<Claim>()];

        private Claim? ClaimOf(JsonSpan value) =>
            value.TextIn(_json.Bytes) is { } meaning ? new Claim(value.Start + 1, _json.TextOf(value)[1..^1], meaning)
            : value.IsNumberIn(_json.Bytes) ? new Claim(value.Start, _json.TextOf(value), _json.TextOf(value))
            : null;
    }
}
