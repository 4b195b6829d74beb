using System.Text;
using System.Text.Json;
using Formwork.Benchmarks.Workloads;
using Formwork.Constraints;
using Formwork.Extraction.Topics;
using Formwork.Formats;

namespace Formwork.Extraction.Tests;

public sealed class OutlineTests
{
    /// <summary>
    /// MaskBench's schemas are real ones, in every draft, and its makers have labelled their instances.
    /// </summary>
    [Fact]
    public void FieldThatIsAskedAlone_TakesEveryValueThatTheWholeSchemaDoes()
    {
        string folder = Prerequisites.Shared(MaskBenchData.Folder);
        byte[][] tokens = MaskBenchData.ReadTokens(folder);
        List<string> refused = [];
        int asked = 0;
        foreach (MaskBenchCase each in MaskBenchData.ReadCases(folder, index => index % 10 == 0))
        {
            if (
                each.Instances.FirstOrDefault(instance => instance.Valid) is not { } valid
                || !Compiles(each.Schema)
                || Outline.Of(new JsonFormat(each.Schema)) is not { } outline
            )
            {
                continue;
            }

            JsonElement whole = JsonText.Parse([.. valid.Tokens.SelectMany(token => tokens[token])]);
            foreach (Topic topic in outline.Topics.Take(20))
            {
                if (topic.Path.Aggregate(whole, JsonText.Member) is { ValueKind: not JsonValueKind.Undefined } value)
                {
                    string answer = topic
                        .Path.Reverse()
                        .Aggregate(value.GetRawText(), (inner, key) => $"{{{JsonText.Quote(key)}:{inner}}}");
                    JsonFormat part = outline.FormatOf([topic], asksForAll: ++asked % 2 == 0);
                    refused.AddRange(
                        Grammar.FromJsonSchema(part.Schema).Accepts(Encoding.UTF8.GetBytes(answer))
                            ? []
                            : [$"{each.Id} {topic.Name}"]
                    );
                }
            }
        }

        Assert.Empty(refused);
        Assert.InRange(asked, 2_000, int.MaxValue);
    }

    private static bool Compiles(string schema) => Record.Exception(() => Grammar.FromJsonSchema(schema)) is null;
}
