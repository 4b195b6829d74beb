using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Formwork.Fields;
using Formwork.Schemas;

namespace Formwork.Looping;

/// <summary>One of the things that an answer may repeat: an item of a list, a member, or a clause of a text.</summary>
internal sealed partial class Item
{
    private const int MaxLabelLength = 24;

    private Item(ReadOnlySpan<byte> written, string[] values, string[] texts)
    {
        Identity = string.Concat(Encoding.UTF8.GetString(written).Where(character => !char.IsWhiteSpace(character)));
        Shape = ShapeOf(Identity);
        Numbers =
        [
            .. Digits().Matches(Identity).Select(digits => long.Parse(digits.Value, CultureInfo.InvariantCulture)),
        ];
        (Values, Texts) = (values, texts);
    }

    /// <summary>What was written, without white space.</summary>
    public string Identity { get; }

    /// <summary>The same without its numbers.</summary>
    public string Shape { get; }

    public long[] Numbers { get; }

    /// <summary>Its strings, numbers and booleans.</summary>
    public string[] Values { get; }

    /// <summary>Those that are words of the model's own choosing.</summary>
    public string[] Texts { get; }

    /// <summary>Whether it has only numbers and listed values, which recur by chance.</summary>
    public bool IsPlain => Texts.Length == 0;

    /// <summary>Whether it says no more than a label does, which many things of the input may share.</summary>
    public bool IsLabel => Texts is [] or [{ Length: <= MaxLabelLength }];

    public static string ShapeOf(string text) => Digits().Replace(text, "0");

    public static Item OfJson(ReadOnlySpan<byte> json, ValueSchema? schema)
    {
        List<string> values = [];
        List<string> texts = [];
        foreach (JsonSpan leaf in JsonSpan.LeavesOf(json, schema))
        {
            string? text = leaf.TextIn(json);
            values.Add(text ?? (leaf.IsNumberIn(json) ? Encoding.UTF8.GetString(json[leaf.Start..leaf.End]) : ""));
            if (text is not null && text.Any(char.IsLetter) && leaf.Schema?.Values.Any() != true)
            {
                texts.Add(text);
            }
        }

        return new Item(json, [.. values], [.. texts]);
    }

    public static Item OfText(ReadOnlySpan<byte> clause)
    {
        string text = Encoding.UTF8.GetString(clause).Trim();
        return new Item(clause, [text], text.Count(char.IsLetter) > 1 ? [text] : []);
    }

    [GeneratedRegex("[0-9]{1,18}")]
    private static partial Regex Digits();
}
