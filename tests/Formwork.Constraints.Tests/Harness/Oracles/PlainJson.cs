using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.Unicode;

namespace Formwork.Constraints.Tests.Harness;

/// <summary>
/// A JSON text respelt in the plainest way, so that a validator's own number and escape handling plays no part.
/// </summary>
/// <param name="Text">The respelt text.</param>
/// <param name="Strings">Every key and string in it.</param>
/// <param name="NumbersAreExact">
/// Whether a double and a decimal each hold every number well enough to compare it.
/// </param>
internal sealed record PlainJson(string Text, IReadOnlyList<string> Strings, bool NumbersAreExact)
{
    /// <exception cref="JsonException">The text is not JSON, repeats a key, or is not whole Unicode.</exception>
    public static PlainJson Parse(byte[] text)
    {
        if (!Utf8.IsValid(text))
        {
            throw new JsonException("The text is not UTF-8.");
        }

        try
        {
            using var document = JsonDocument.Parse(
                text,
                new JsonDocumentOptions { MaxDepth = 1000, AllowDuplicateProperties = false }
            );
            var writer = new Writer();
            return new PlainJson(writer.Write(document.RootElement), writer.Strings, writer.NumbersAreExact);
        }
        catch (InvalidOperationException exception)
        {
            throw new JsonException("The text has a lone surrogate.", exception);
        }
    }

    private sealed class Writer
    {
        private const int MostDigits = 15;

        public List<string> Strings { get; } = [];

        public bool NumbersAreExact { get; private set; } = true;

        public string Write(JsonElement value) =>
            value.ValueKind switch
            {
                JsonValueKind.Object =>
                    $"{{{string.Join(',', value.EnumerateObject().Select(member => $"{Quote(member.Name)}:{Write(member.Value)}"))}}}",
                JsonValueKind.Array => $"[{string.Join(',', value.EnumerateArray().Select(Write))}]",
                JsonValueKind.String => Quote(value.GetString()!),
                JsonValueKind.Number => Number(value.GetRawText()),
                _ => value.GetRawText(),
            };

        private string Quote(string text)
        {
            Strings.Add(text);
            return JsonSerializer.Serialize(text);
        }

        private string Number(string text)
        {
            string[] parts = text.TrimStart('-').Split('e', 'E');
            string[] halves = parts[0].Split('.');
            string written = string.Concat(halves);
            string digits = written.Trim('0');
            if (digits.Length == 0)
            {
                return "0";
            }

            // The count of digits before the point, once leading zeros are gone.
            double point =
                halves[0].Length
                - (written.Length - written.TrimStart('0').Length)
                + (parts.Length > 1 ? double.Parse(parts[1], CultureInfo.InvariantCulture) : 0);
            if (digits.Length > MostDigits || point > MostDigits || digits.Length - point > MostDigits)
            {
                NumbersAreExact = false;
                return text;
            }

            int whole = (int)point;
            var plain = new StringBuilder(text[0] == '-' ? "-" : "");
            plain.Append(
                whole <= 0 ? $"0.{new string('0', -whole)}{digits}"
                : whole >= digits.Length ? digits.PadRight(whole, '0')
                : digits.Insert(whole, ".")
            );
            return plain.ToString();
        }
    }
}
