using System.Runtime.InteropServices;
using System.Text;
using System.Text.RegularExpressions;
using Formwork.Fields;
using Formwork.Formats;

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

    /// <summary>The numbers of valid JSON and the sentences of its strings, but not its keys.</summary>
    private sealed partial class JsonValues : ClaimReader
    {
        private readonly GrowingJson _json = new();

        public override List<Claim> Read(string text) => [.. _json.Append(text).SelectMany(ClaimsOf)];

        /// <summary>Each sentence stands or falls alone, so that one without a source costs the others nothing.</summary>
        private static List<Claim> BySentence(Claim whole)
        {
            // Each escape gives way to as many bytes that end a sentence as it would, so the offsets hold.
            string plain = Escape()
                .Replace(whole.Text, escape => escape.Value[1] switch
                    {
                        'n' => "\n\n",
                        'r' or 't' => "  ",
                        '"' => "\"\"",
                        _ => escape.Value,
                    });
            List<Claim> sentences = new Prose().Read(plain + "\n");
            byte[] written = Encoding.UTF8.GetBytes(whole.Text);
            return sentences.Count < 2
                ? [whole]
                : sentences.ConvertAll(sentence =>
                {
                    string text = Encoding.UTF8.GetString(
                        written,
                        sentence.Start,
                        Encoding.UTF8.GetByteCount(sentence.Text)
                    );
                    return new Claim(
                        whole.Start + sentence.Start,
                        text,
                        JsonText.TryParse($"\"{text}\"")?.GetString() ?? ""
                    );
                });
        }

        [GeneratedRegex(@"\\.")]
        private static partial Regex Escape();

        private List<Claim> ClaimsOf(JsonSpan value) =>
            value.TextIn(_json.Bytes) is { } meaning
                ? BySentence(new Claim(value.Start + 1, _json.TextOf(value)[1..^1], meaning))
            : value.IsNumberIn(_json.Bytes) ? [new Claim(value.Start, _json.TextOf(value), _json.TextOf(value))]
            : [];
    }
}
