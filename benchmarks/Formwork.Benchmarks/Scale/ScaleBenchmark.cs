using System.Text;
using Formwork.Benchmarks.Workloads;
using Formwork.Constraints;
using Formwork.Constraints.Numbers;
using static Formwork.Benchmarks.MarkdownTable;

namespace Formwork.Benchmarks.Scale;

/// <summary>How time and memory grow with a schema, and what a hostile schema can cost.</summary>
internal static class ScaleBenchmark
{
    public const string Help = """
        scale: large schemas at one and ten times their size, and schemas that blow up
          --name TEXT        only the cases whose name holds this text
        """;

    private const int WarmUpRounds = 3;

    /// <summary>A large schema's first mask is the quickest of so many.</summary>
    private const int Repeats = 5;

    public static int Run(Arguments arguments)
    {
        string name = arguments.Text("--name") ?? "";
        arguments.RejectUnread();
        var vocabulary = new Vocabulary(
            MaskBenchData.ReadTokens(SharedFolder.Find(MaskBenchData.Folder)),
            [MaskBenchData.EndToken]
        );
        LargeSchema[] large =
        [
            .. LargeSchemas.All.Where(schema => schema.Name.Contains(name, StringComparison.Ordinal)),
        ];
        for (int round = 1; round <= WarmUpRounds; round++)
        {
            Array.ForEach(large, schema => Measure(schema, (schema.Size / 2) + round, vocabulary));
        }

        Start(
            "Large schemas",
            "Case",
            "Size",
            "First mask (ms)",
            "Of that, the collector (ms)",
            "Allocated by then (MB)",
            "Tokens",
            "Mask mean (µs)",
            "Allocated by masks (MB)",
            "Outcome"
        );
        foreach (LargeSchema schema in large)
        {
            Row(Measure(schema, schema.Size, vocabulary));
            Row(Measure(schema, schema.Size * 10, vocabulary));
        }

        Start("Blow-ups", "Case", "To the refusal or first mask (ms)", "Peak heap growth (MB)", "Outcome");
        foreach (
            (string title, Func<string> make) in BlowUps.All.Where(blowUp =>
                blowUp.Key.Contains(name, StringComparison.Ordinal)
            )
        )
        {
            (Cost cost, _, string outcome) = FirstMask(make(), vocabulary);
            Row(title, Figure(cost.Milliseconds), Megabytes(cost.PeakBytes), outcome);
        }

        return 0;
    }

    private static string[] Measure(LargeSchema schema, int size, Vocabulary vocabulary)
    {
        (Cost first, Matcher? matcher, string outcome) = Enumerable
            .Repeat(schema.Schema(size), Repeats)
            .Select(text => FirstMask(text, vocabulary))
            .MinBy(run => run.Cost.Milliseconds);
        string[] start =
        [
            schema.Name,
            $"{size:N0}",
            Figure(first.Milliseconds),
            Figure(first.CollectorMilliseconds),
            Megabytes(first.AllocatedBytes),
        ];
        if (matcher is null)
        {
            return [.. start, "", "", "", outcome];
        }

        int[] tokens = vocabulary.Spell(Encoding.UTF8.GetBytes(schema.Instance(size)))!;
        uint[] mask = new uint[vocabulary.MaskLength];
        int taken = 0;
        var masks = Cost.Of(() =>
        {
            for (; taken < tokens.Length; taken++)
            {
                matcher.FillMask(mask);
                if ((mask[tokens[taken] >> 5] >> tokens[taken] & 1) == 0 || !matcher.TryAccept(tokens[taken]))
                {
                    break;
                }
            }
        });
        outcome = taken == tokens.Length && matcher.IsComplete ? "Accepted" : $"Wrongly rejected at token {taken}";
        return
        [
            .. start,
            $"{taken:N0}",
            Figure(masks.Milliseconds * 1000 / taken),
            Megabytes(masks.AllocatedBytes),
            outcome,
        ];
    }

    private static (Cost Cost, Matcher? Matcher, string Outcome) FirstMask(string schema, Vocabulary vocabulary)
    {
        uint[] mask = new uint[vocabulary.MaskLength];
        Matcher? matcher = null;
        string outcome = "Compiled";
        NumberGuards.Clear();
        var cost = Cost.Of(() =>
        {
            try
            {
                matcher = Grammar.FromJsonSchema(schema).CreateMatcher(vocabulary);
                matcher.FillMask(mask);
            }
            catch (SchemaException exception)
            {
                outcome = $"Refused: {exception.Reason.Split(". ")[0]}";
            }
        });
        return (cost, matcher, outcome);
    }
}
