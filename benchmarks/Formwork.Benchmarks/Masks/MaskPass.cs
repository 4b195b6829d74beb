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

    /// <summary>The engines take turns, schema by schema, so that none has the CPU's caches to itself.</summary>
    public static MaskPass[] Run(IMaskEngine[] engines, PackedTokens tokens, MaskBenchCase[] cases)
    {
        SchemaResult[][] results = Array.ConvertAll(engines, _ =>
            Array.ConvertAll(cases, source => new SchemaResult(source))
        );
        VocabularyCost[] vocabularies = Array.ConvertAll(engines, engine => engine.LoadVocabulary(tokens));

        // Two collections move all that the harness holds to the oldest generation, out of the pass's way.
        GC.Collect();
        GC.Collect();
        double[] bytesBefore = Array.ConvertAll(engines, engine => engine.HeapBytes);
        var pauses = new TimeSpan[engines.Length];
        string current = "";
        using var watchdog = new Timer(_ => Console.Error.WriteLine($"{current} has taken {Patience.TotalSeconds} s."));
        for (int index = 0; index < cases.Length; index++)
        {
            current = cases[index].Id;
            watchdog.Change(Patience, Timeout.InfiniteTimeSpan);
            for (int turn = 0; turn < engines.Length; turn++)
            {
                TimeSpan pauseBefore = GC.GetTotalPauseDuration();
                TryMeasure(engines[turn], results[turn][index]);
                pauses[turn] += GC.GetTotalPauseDuration() - pauseBefore;
            }
        }

        Array.ForEach(engines, engine => engine.Prepare(""));
        return
        [
            .. engines.Select(
                (engine, turn) =>
                    new MaskPass(
                        engine.Name,
                        results[turn],
                        vocabularies[turn],
                        vocabularies[turn].Bytes + engine.HeapBytes - bytesBefore[turn],
                        pauses[turn]
                    )
            ),
        ];
    }

    private static void TryMeasure(IMaskEngine engine, SchemaResult result)
    {
        try
        {
            Measure(engine, result);
        }
        catch (Exception exception)
        {
            result.Fail(Outcome.Crashed, $"{exception.GetType().Name}: {exception.Message}\t{exception.StackTrace}");
        }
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
