using System.IO.Compression;
using System.Text.Json;

namespace Formwork.Benchmarks.Workloads;

/// <summary>A text, as Llama 3.1's tokens, and whether it fits its schema.</summary>
internal sealed record MaskBenchInstance(bool Valid, int[] Tokens);

/// <summary>A schema, its line in the data set, and its labelled instances.</summary>
internal sealed record MaskBenchCase(int Index, string Id, string Schema, MaskBenchInstance[] Instances);

/// <summary>Reads MaskBench from its folder.</summary>
internal static class MaskBenchData
{
    public const string Folder = "data/maskbench";
    public const int EndToken = 128009;

    public static byte[][] ReadTokens(string folder) =>
        [.. ReadLines(folder, "vocabulary.txt.gz").Select(Convert.FromBase64String)];

    public static IEnumerable<MaskBenchCase> ReadCases(string folder, Func<int, bool> wantsIndex) =>
        ReadLines(folder, "cases.jsonl.gz")
            .Index()
            .Where(line => wantsIndex(line.Index))
            .Select(line => Parse(line.Index, line.Item));

    private static MaskBenchCase Parse(int index, string line)
    {
        using var document = JsonDocument.Parse(line, new JsonDocumentOptions { MaxDepth = 1024 });
        JsonElement root = document.RootElement;
        var instances = root.GetProperty("tests")
            .EnumerateArray()
            .Select(test => new MaskBenchInstance(
                test.GetProperty("valid").GetBoolean(),
                [.. test.GetProperty("tokens").EnumerateArray().Select(token => token.GetInt32())]
            ));
        return new MaskBenchCase(
            index,
            root.GetProperty("id").GetString()!,
            root.GetProperty("schema").GetRawText(),
            [.. instances]
        );
    }

    private static IEnumerable<string> ReadLines(string folder, string name)
    {
        using var reader = new StreamReader(
            new GZipStream(File.OpenRead(Path.Combine(folder, name)), CompressionMode.Decompress)
        );
        while (reader.ReadLine() is { } line)
        {
            yield return line;
        }
    }
}
