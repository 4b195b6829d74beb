using System.Text;
using Formwork.Constraints;
using Formwork.Prompts;

namespace Formwork.Sample;

/// <summary>
/// The sample model's tokens: each byte as the token of its own number, and enough longer ones that token counts and
/// limits mean about what they do on a real model.
/// </summary>
internal sealed class SampleTokenizer : ITokenizer
{
    public const int EndToken = 256;

    private const string Letters = "abcdefghijklmnopqrstuvwxyz";

    private static readonly string[] Syntax =
    [
        "true",
        "false",
        "null",
        "\":",
        "\": ",
        "\": \"",
        "\": [",
        "\": {",
        "\",",
        "\":\"",
        "\",\"",
        "\":{\"",
        "\":[",
        "{\"",
        "\"}",
        "\"]",
    ];

    private SampleTokenizer()
    {
        var texts = new HashSet<string>(Syntax);
        foreach (char first in Letters)
        {
            texts.Add($" {first}");
            foreach (char second in Letters)
            {
                texts.Add($"{first}{second}");
            }
        }

        foreach (string word in SampleValues.Words)
        {
            texts.UnionWith([word, " " + word]);
        }

        for (int depth = 0; depth <= SampleWriter.MaxIndent; depth++)
        {
            string line = "\n" + new string(' ', 2 * depth);
            texts.UnionWith([
                line,
                line + "\"",
                "," + line,
                "," + line + "\"",
                "\"," + line + "\"",
                line + "}",
                line + "]",
            ]);
        }

        texts.RemoveWhere(text => text.Length < 2);
        Vocabulary = new Vocabulary([.. Bytes, [], .. texts.Select(Encoding.UTF8.GetBytes)], [EndToken]);
    }

    public static SampleTokenizer Instance { get; } = new();

    public Vocabulary Vocabulary { get; }

    public bool PrefixesSpace => false;

    private static IEnumerable<byte[]> Bytes => Enumerable.Range(0, 256).Select(value => new[] { (byte)value });

    public int[] Encode(Conversation conversation) =>
        Vocabulary.Spell(
            Encoding.UTF8.GetBytes(
                string.Join('\n', conversation.Turns.Select(turn => turn.Text).Prepend(conversation.System))
                    + conversation.Turn.Text
            )
        )!;
}
