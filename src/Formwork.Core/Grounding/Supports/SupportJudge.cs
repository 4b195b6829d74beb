using System.Text;

namespace Formwork.Grounding;

/// <summary>Says which chunks back a claim, by the measure that docs/grounding.md describes.</summary>
/// <param name="chunks">Each chunk's passages, the most relevant chunk first.</param>
internal sealed class SupportJudge(IEnumerable<IReadOnlyList<Passage>> chunks)
{
    /// <summary>Over two thirds, or a name and a number would carry any verb between them.</summary>
    private const double LeastConfidence = 0.7;

    /// <summary>
    /// A shorter claim, such as a year, is in many passages by chance, so only the most relevant is cited.
    /// </summary>
    private const int LeastWordsForSeveral = 4;

    private readonly Evidence[][] _chunks =
    [
        .. chunks.Select(passages => passages.Select(passage => new Evidence(passage)).ToArray()),
    ];

    public GroundingSupport? Judge(Claim claim)
    {
        Word[] words =
        [
            .. English.Keywords(claim.Meaning).OrderByDescending(word => word.IsSpecific).DistinctBy(word => word.Text),
        ];
        if (words.All(word => English.IsNegation(word.Text)))
        {
            return null;
        }

        double[] confidences = [.. _chunks.Select(passages => passages.Max(passage => passage.Confidence(words)))];
        double best = confidences.DefaultIfEmpty().Max();
        if (best < LeastConfidence)
        {
            return null;
        }

        IEnumerable<Citation> citations = confidences
            .Select((confidence, chunk) => new Citation(chunk, confidence))
            .Where(citation => citation.Confidence == best);
        int end = claim.Start + Encoding.UTF8.GetByteCount(claim.Text);
        return new GroundingSupport(
            claim.Start,
            end,
            claim.Text,
            [.. words.Length < LeastWordsForSeveral ? citations.Take(1) : citations]
        );
    }

    private sealed class Evidence
    {
        private readonly HashSet<string> _words;
        private readonly HashSet<string> _stems;

        public Evidence(Passage passage)
        {
            _words = [.. English.Keywords($"{passage.Title}\n{passage.Text}").Select(word => word.Text)];

            // A number's unit or counter stands alone after it, but in the passage may run on into more text.
            _words.UnionWith([
                .. _words
                    .Where(Words.IsUnspaced)
                    .SelectMany(pair => pair.EnumerateRunes().Select(rune => rune.ToString())),
            ]);
            _stems = [.. _words.Select(English.Stem)];
        }

        public double Confidence(Word[] claim) =>
            claim.Any(word =>
                (word.IsSpecific || English.IsNumber(word.Text) || English.IsNegation(word.Text))
                && !_words.Contains(word.Text)
            )
                ? 0
                : (double)claim.Count(word => _stems.Contains(English.Stem(word.Text))) / claim.Length;
    }
}
