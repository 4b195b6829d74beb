using System.Text;
using Formwork.Benchmarks.Workloads;
using Formwork.Constraints;
using static Formwork.Benchmarks.MarkdownTable;

namespace Formwork.Benchmarks.Faithfulness;

/// <summary>How many of MaskBench's valid instances come back unchanged from a model that is sure of them.</summary>
internal static class FaithfulnessBenchmark
{
    public const string Help = """
        faithful [--every N] [--first N] [--details FILE]
          Has a scripted model write each valid MaskBench instance through the whole decoder, and counts the outcomes.
          --every     takes only each Nth schema, from the one that --first names (0)
          --details   writes a line for each instance that does not come back unchanged
        """;

    public static int Run(Arguments arguments) => RunAsync(arguments).GetAwaiter().GetResult();

    private static async Task<int> RunAsync(Arguments arguments)
    {
        (int every, int first) = (arguments.Number("--every", 1), arguments.Number("--first", 0));
        using TextWriter details = arguments.Text("--details") is { } path ? File.CreateText(path) : TextWriter.Null;
        arguments.RejectUnread();

        string folder = SharedFolder.Find(MaskBenchData.Folder);
        byte[][] tokens = MaskBenchData.ReadTokens(folder);
        var model = new SureModel(new Vocabulary(tokens, [MaskBenchData.EndToken]), MaskBenchData.EndToken);
        await using IGenerator generator = model.Open();
        Dictionary<Fate, int> counts = Enum.GetValues<Fate>().ToDictionary(outcome => outcome, _ => 0);
        foreach (
            MaskBenchCase each in MaskBenchData.ReadCases(folder, index =>
                index >= first && (index - first) % every == 0
            )
        )
        {
            foreach (MaskBenchInstance instance in each.Instances.Where(instance => instance.Valid))
            {
                string json = Encoding.UTF8.GetString([.. instance.Tokens.SelectMany(token => tokens[token])]);
                RoundTrip trip = await RoundTrip.MakeAsync(model, generator, each.Schema, json);
                counts[trip.Fate]++;
                if (trip.Fate != Fate.Unchanged)
                {
                    await details.WriteLineAsync(
                        $"{trip.Fate}\t{each.Index}\t{each.Id}\t{trip.Detail.ReplaceLineEndings(" ")}"
                    );
                    await details.FlushAsync();
                }
            }
        }

        int total = counts.Values.Sum();
        Start($"{total} valid instances", "Outcome", "Instances", "Share");
        foreach ((Fate outcome, int count) in counts)
        {
            Row($"{outcome}", $"{count}", $"{100.0 * count / total:F2}%");
        }

        return 0;
    }
}
