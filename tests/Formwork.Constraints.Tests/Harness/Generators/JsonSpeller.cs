using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Formwork.Constraints.Tests.Harness;

/// <summary>
/// Writes a value in any of the spellings that JSON allows: key orders, whitespace, escapes, zeros and exponents.
/// </summary>
/// <param name="random">The source of choices.</param>
/// <param name="oddity">The chance that each part takes an unusual spelling.</param>
internal sealed class JsonSpeller(Random random, double oddity)
{
    public byte[] Spell(JsonNode? value) => Encoding.UTF8.GetBytes(Write(value));

    private string Write(JsonNode? value) =>
        value switch
        {
            null => "null",
            JsonArray array => $"[{Space()}{string.Join(',', array.Select(Spaced))}]",
            JsonObject members =>
                $"{{{Space()}{string.Join(',', members.OrderBy(_ => random.Next()).Select(member => $"{Spaced(member.Key)}:{Spaced(member.Value)}"))}}}",
            _ when value.GetValueKind() == JsonValueKind.String =>
                $"\"{string.Concat(((string)value!).EnumerateRunes().Select(Character))}\"",
            _ when value.GetValueKind() == JsonValueKind.Number => Number((decimal)value),
            _ => value.ToJsonString(),
        };

    private string Spaced(JsonNode? value) => Space() + Write(value) + Space();

    private string Space() => random.Chance(oddity) ? random.Pick(" ", " ", "\n", "\n  ", "\t", "\r\n") : "";

    private string Character(Rune rune)
    {
        if (random.Chance(oddity))
        {
            return string.Concat(
                rune.ToString()
                    .Select(unit => @"\u" + ((int)unit).ToString(random.Pick("x4", "X4"), CultureInfo.InvariantCulture))
            );
        }

        return rune.Value switch
        {
            '"' or '\\' => $"\\{rune}",
            '/' when random.Chance(oddity) => @"\/",
            < ' ' => JsonEncodedText.Encode(rune.ToString()).Value,
            _ => rune.ToString(),
        };
    }

    private string Number(decimal number)
    {
        static string Plain(decimal value) =>
            value.ToString("0.############################", CultureInfo.InvariantCulture);
        if (!random.Chance(oddity * 2))
        {
            return Plain(number);
        }

        return random.Pick(
            Plain(number) + (decimal.IsInteger(number) ? ".0" : "00"),
            Plain(number * 10) + "e-1",
            Plain(number * 1000) + "E-03",
            Plain(number / 100) + "e+2",
            Plain(number / 10) + "E1",
            number == 0 ? "-0" : Plain(number) + "e0"
        );
    }
}
