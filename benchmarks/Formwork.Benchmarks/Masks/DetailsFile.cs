using System.Text;

namespace Formwork.Benchmarks.Masks;

/// <summary>A tab-separated row for each engine and schema, to find what is slow or wrong.</summary>
internal static class DetailsFile
{
    private const int ContextTokens = 24;

    public static void Write(string path, List<EngineRun> runs, byte[][] tokens)
    {
        using var writer = new StreamWriter(path);
        writer.WriteLine(
            "engine\tid\toutcome\ttimed\tfirst_mask_ms\tmasks\ttotal_us\tworst_us\tworst_at\tmisjudged_at\treason"
        );
        foreach (EngineRun run in runs)
        {
            foreach ((int index, SchemaResult result) in run.Judged.Index())
            {
                string[] cells =
                [
                    run.Name,
                    result.Source.Id,
                    $"{result.Outcome}",
                    index < run.Timed.Results.Length ? "yes" : "no",
                    $"{result.FirstMaskMilliseconds:F3}",
                    $"{result.MaskMicroseconds.Count}",
                    $"{result.MaskMicroseconds.Sum():F1}",
                    $"{result.WorstMicroseconds:F1}",
                    Describe(result, result.Worst, tokens),
                    Describe(result, result.Fault, tokens),
                    result.Reason?.Replace("\t", " @ ") ?? "",
                ];
                writer.WriteLine(
                    string.Join('\t', cells.Select(cell => cell.ReplaceLineEndings(" ").Replace('\t', ' ')))
                );
            }
        }
    }

    /// <summary>The instance's number, the text before the token, and the token in guillemets.</summary>
    private static string Describe(SchemaResult result, TokenPlace? place, byte[][] tokens)
    {
        if (place is not var (instance, position))
        {
            return "";
        }

        int[] all = result.Source.Instances[instance].Tokens;
        string Text(int start, int end) =>
            Encoding.UTF8.GetString([
                .. all[Math.Max(start, 0)..Math.Min(end, all.Length)].SelectMany(token => tokens[token]),
            ]);
        return $"#{instance} {Text(position - ContextTokens, position)}«{Text(position, position + 1)}»";
    }
}
