using System.Diagnostics;
using Formwork.Benchmarks.Workloads;

namespace Formwork.Benchmarks.Masks;

/// <summary>One engine's single pass over some schemas, on one thread and a new vocabulary.</summary>
internal sealed record MaskPass(
    string Engine,
    SchemaResult[] Results,
    VocabularyCost Vocabulary,
    double BytesAtEnd,
    TimeSpan CollectorPause
)
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(20);

    public static MaskPass Run(IMaskEngine engine, PackedTokens tokens, IEnumerable<MaskBenchCase> cases)
    {
        SchemaResult[] results = [.. cases.Select(source => new SchemaResult(source))];
        VocabularyCost vocabulary = engine.LoadVocabulary(tokens);

        // Two collections move all that the harness holds to the oldest generation, out of the pass's way.
        GC.Collect();
        GC.Collect();
        double bytesBefore = engine.HeapBytes;
        TimeSpan pauseBefore = GC.GetTotalPauseDuration();
        string current = "";
        using var watchdog = new Timer(_ =>
            Console.Error.WriteLine($"{engine.Name} has spent {Patience.TotalSeconds} s on {current}.")
        );
        foreach (SchemaResult result in results)
        {
            current = result.Source.Id;
            watchdog.Change(Patience, Timeout.InfiniteTimeSpan);
            try
            {
                Measure(engine, result);
            }
            catch (Exception exception)
            {
                result.Fail(
                    Outcome.Crashed,
                    $"{exception.GetType().Name}: {exception.Message}\t{exception.StackTrace}"
                );
            }
        }

        TimeSpan pause = GC.GetTotalPauseDuration() - pauseBefore;
        engine.Prepare("");
        return new MaskPass(engine.Name, results, vocabulary, vocabulary.Bytes + engine.HeapBytes - bytesBefore, pause);
    }

    private static void Measure(IMaskEngine engine, SchemaResult result)
    {
        engine.Prepare(result.Source.Schema);
        long start = Stopwatch.GetTimestamp();
        string? refusal = engine.CompileAndFill();
        result.FirstMaskMilliseconds = MicrosecondsSince(start) / 1000;
        if (refusal is not null)
        {
            result.Fail(Outcome.Refused, refusal);
            return;
        }

        for (int index = 0; index < result.Source.Instances.Length; index++)
        {
            (bool valid, int[] tokens) = result.Source.Instances[index];
            engine.Restart();
            int position = 0;
            for (; position < tokens.Length; position++)
            {
                start = Stopwatch.GetTimestamp();
                bool allowed = engine.FillAndAccept(tokens[position]);
                result.AddMask(MicrosecondsSince(start), new TokenPlace(index, position));
                if (!allowed)
                {
                    break;
                }
            }

            if ((position == tokens.Length && engine.IsComplete()) != valid)
            {
                result.Fail(
                    valid ? Outcome.ValidRejected : Outcome.InvalidAccepted,
                    place: new TokenPlace(index, position)
                );
            }
        }
    }

    // A TimeSpan's tick is 100 ns, which is too coarse for one mask.
    private static float MicrosecondsSince(long start) =>
        (float)((Stopwatch.GetTimestamp() - start) * 1e6 / Stopwatch.Frequency);
}
