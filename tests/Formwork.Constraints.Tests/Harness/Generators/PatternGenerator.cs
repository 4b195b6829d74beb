using System.Text.Json.Nodes;

namespace Formwork.Constraints.Tests.Harness;

/// <summary>Random ECMA-262 patterns that are valid with the <c>u</c> flag, and strings to try on them.</summary>
internal sealed class PatternGenerator(Random random)
{
    private static readonly string[] Alphabet =
    [
        "a",
        "a",
        "a",
        "a",
        "b",
        "b",
        "b",
        "c",
        "A",
        "1",
        "_",
        "-",
        ".",
        " ",
        "\n",
        "\t",
        "\"",
        "\\",
        "/",
        "é",
        "Ω",
        "٣",
        "\u00a0",
        "\u2028",
        "\ufeff",
        "😀",
        "😁",
    ];

    private static readonly string[] Literals =
    [
        "a",
        "a",
        "a",
        "a",
        "b",
        "b",
        "b",
        "c",
        "A",
        "1",
        "_",
        " ",
        "\"",
        "é",
        "😀",
        @"\.",
        @"\\",
        @"\/",
        @"\n",
        @"\t",
        @"\cJ",
        @"\x61",
        @"\u0062",
        @"\u{1F600}",
        @"\uD83D\uDE00",
    ];

    private static readonly string[] Sets =
    [
        @"\d",
        @"\D",
        @"\w",
        @"\W",
        @"\s",
        @"\S",
        @"\p{L}",
        @"\P{L}",
        @"\p{Lu}",
        @"\p{Nd}",
        @"\p{Letter}",
    ];
    private static readonly string[] Ranges =
    [
        "a-c",
        "a-z",
        "0-9",
        "A-Z",
        @"\-",
        "à-ÿ",
        "😀-😁",
        @"\u0000-\u001f",
        " -~",
        ".",
        @"\b",
    ];
    private static readonly string[] Quantifiers =
    [
        "*",
        "*",
        "+",
        "+",
        "?",
        "?",
        "{2}",
        "{0}",
        "{1,}",
        "{0,2}",
        "{2,3}",
    ];

    private int _groups;

    /// <summary>A string schema for a pattern, at times with bounds on the length.</summary>
    public string Schema(string pattern)
    {
        var schema = new JsonObject { ["type"] = "string", ["pattern"] = pattern };
        foreach (
            string bound in random.Pick<string[]>([], [], [], ["minLength"], ["maxLength"], ["minLength", "maxLength"])
        )
        {
            schema[bound] = random.Next(5) + (bound == "maxLength" ? 1 : 0);
        }

        return Show.Json(schema);
    }

    public string Pattern() => $"{random.Pick("^", "^", "")}{Alternatives(2)}{random.Pick("$", "$", "")}";

    public string Text() => string.Concat(random.Several(0, 5, () => random.Pick(Alphabet)));

    private string Alternatives(int depth) =>
        string.Join(
            '|',
            random.Several(1, random.Chance(0.3) ? 3 : 1, () =>
                string.Concat(random.Several(random.Chance(0.1) ? 0 : 1, 3, () => Term(depth)))
            )
        );

    private string Term(int depth) =>
        random.Next(100) switch
        {
            < 4 => random.Pick("^", "$"),
            < 14 when depth > 0 => $"({random.Pick("?=", "?!")}{Alternatives(depth - 1)})",
            < 55 => Atom(depth) + random.Pick(Quantifiers) + random.Pick("", "", "", "?"),
            _ => Atom(depth),
        };

    private string Atom(int depth) =>
        random.Next(100) switch
        {
            < 25 when depth > 0 => $"({random.Pick("", "?:", $"?<g{_groups++}>")}{Alternatives(depth - 1)})",
            < 65 => random.Pick(Literals),
            < 73 => ".",
            < 84 => random.Pick(Sets),
            _ =>
                $"[{random.Pick("", "", "^")}{string.Concat(random.Several(random.Chance(0.1) ? 0 : 1, 3, () => random.Pick(random.Pick(Literals, Ranges, Sets))))}]",
        };
}
