using System.Text.Json;
using Formwork.Text;
using static Formwork.Documents.Tests.Reading;

namespace Formwork.Documents.Tests;

/// <summary>Small files that are easy to misread, each with patterns for its right reading.</summary>
public sealed class AwkwardDocumentTests
{
    [Fact]
    public void EveryFile_IsReadAsAPersonSeesIt()
    {
        string folder = Prerequisites.Shared("data/awkward-documents");
        Assert.All(File.ReadLines(Path.Combine(folder, "cases.jsonl")).Select(line => JsonElement.Parse(line)), given =>
        {
            string name = given.GetProperty("file").GetString()!;
            byte[] bytes = File.ReadAllBytes(Path.Combine(folder, name));
            if (!given.TryGetProperty("has", out JsonElement has))
            {
                Assert.True(Record.Exception(() => Read(bytes, name)) is null or TextException);
                return;
            }

            string text = Path.GetExtension(name) is ".xlsx" or ".ods"
                ? string.Join(
                    '\n',
                    Rows(bytes, name).SelectMany(row => row.Cells).Select(cell => $"{cell.Name}: {cell.Text}")
                )
                : Read(bytes, name).Text;
            Assert.All(has.EnumerateArray(), pattern => Assert.Matches(pattern.GetString()!, text));
            Assert.All(given.GetProperty("lacks").EnumerateArray(), pattern =>
                Assert.DoesNotMatch(pattern.GetString()!, text)
            );
        });
    }
}
