namespace Formwork.Constraints.Tests.Generated;

public sealed class SharingTests
{
    private const int Threads = 6;

    [Theory]
    [InlineData(null)]
    [InlineData(TestVocabulary.TinyCache)]
    public void OneGrammarOnManyThreads_GivesTheMasksOfOneThread(long? cacheBytes)
    {
        var alone = TestVocabulary.Awkward(6);
        var shared = TestVocabulary.Awkward(6, cacheBytes);
        Trials.Run(Trials.Generated(100).Concat(Trials.Seeds(40).Select(PatternTests.Generate)), trial =>
        {
            if (trial.TryCompile() is not { } grammar)
            {
                return;
            }

            // The threads go first, and together, so that they race to build whatever is lazy.
            using var start = new Barrier(Threads);
            Task<List<uint>>[] walks =
            [
                .. Enumerable
                    .Range(0, Threads)
                    .Select(thread =>
                        Task.Factory.StartNew(
                            () =>
                            {
                                start.SignalAndWait();
                                return MasksOfWalk(grammar, shared, trial.Seed + (thread / 2));
                            },
                            CancellationToken.None,
                            TaskCreationOptions.LongRunning,
                            TaskScheduler.Default
                        )
                    ),
            ];
            List<uint>[] masks = Task.WhenAll(walks).GetAwaiter().GetResult();
            Grammar unshared = trial.TryCompile()!;
            for (int thread = 0; thread < Threads; thread++)
            {
                if (!masks[thread].SequenceEqual(MasksOfWalk(unshared, alone, trial.Seed + (thread / 2))))
                {
                    throw new FindingException(
                        "Masks differ between threads",
                        $"thread {thread}, vocabulary {shared.Name}"
                    );
                }
            }
        });
    }

    [Fact]
    public void OneGrammarWithTwoVocabularies_KeepsTheirMasksApart()
    {
        TestVocabulary[] vocabularies =
        [
            TestVocabulary.Awkward(7),
            TestVocabulary.Awkward(8),
            TestVocabulary.Awkward(7),
        ];
        Trials.Run(Trials.Generated(60), trial =>
        {
            if (trial.TryCompile() is { } grammar)
            {
                Array.ForEach(vocabularies, tokens =>
                    new CheckedAnswer(grammar, tokens, StepChecks.ReferenceMask).Walk(new Random(trial.Seed), 15)
                );
            }
        });
    }

    private static List<uint> MasksOfWalk(Grammar grammar, TestVocabulary tokens, int seed)
    {
        var random = new Random(seed);
        Matcher matcher = grammar.CreateMatcher(tokens.Vocabulary);
        uint[] mask = new uint[tokens.Vocabulary.MaskLength];
        List<uint> masks = [];
        int steps = 0;
        do
        {
            matcher.FillMask(mask);
            masks.AddRange(mask);
        } while (++steps < 30 && tokens.PickAllowed(mask, random) is { } token && matcher.TryAccept(token));
        return masks;
    }
}
