using System.Text.RegularExpressions;
using Formwork.Mentions;
using Formwork.Schemas;

namespace Formwork.Guiding;

/// <summary>What one text has to offer to each field. One thread may use it at a time.</summary>
internal sealed partial class Offers(string text)
{
    /// <summary>A value counts this many times more right after the words of its field's name.</summary>
    private const float Labelled = 20;

    /// <summary>The weight that is left to any span, where the text has strings of the field's own kind.</summary>
    private const float OfOtherKind = 0.002f;

    /// <summary>The weight of a value that the schema names, which the text need not have.</summary>
    private const float ForPlaceholder = 2;

    /// <summary>The weight of a whole number, where the field and the text both have fractions.</summary>
    private const float ForWhole = 0.1f;

    /// <summary>
    /// The weight of a labelled figure beside the next one with such a label, and the least that this leaves.
    /// </summary>
    private const float Earlier = 0.5f,
        LeastEarlier = 0.2f;

    /// <summary>The weight of an amount that has the sign of a currency.</summary>
    private const float WithCurrency = 3;

    /// <summary>The weight of a span that starts with the field's own name, which is likelier its label.</summary>
    private const float ForOwnName = 0.05f;

    /// <summary>The weight of a span that starts as one of the schema's examples does.</summary>
    private const float LikeExample = 100;

    /// <summary>The weight that is left to a place that another value of the answer was taken from.</summary>
    private const float ForTaken = 0.01f;

    /// <summary>How far before a value its label is looked for, in characters.</summary>
    private const int LabelReach = 40;

    /// <summary>
    /// A text names its own subject early. A span counts for less with each so many characters before it.
    /// </summary>
    private const int Head = 30;

    private readonly Spans?[] _spans = new Spans?[Enum.GetValues<SpanKind>().Length];
    private readonly HashSet<int> _taken = [];

    // No span starts within another value, but a number or a date may well stand in one.
    private readonly HashSet<int> _covered = [];
    private readonly Dictionary<int, string[]> _labels = [];

    private List<Mention> Numbers => field ??= Amounts.Find(text);

    private List<Mention> Days => field ??= Dates.Find(text);

    private (Mention Name, string Role)[] Named => field ??= [.. Roles.Find(text)];

    /// <summary>Notes that a value of some length has been taken from a lead's place.</summary>
    public void Take(Lead lead, int length)
    {
        _taken.Add(lead.Source);
        _covered.UnionWith(Enumerable.Range(lead.Source, lead.Source < 0 ? 0 : lead.Spelling?.Length ?? length));
    }

    /// <summary>Where the text has values of a field's own kind, likeliest first. A free string has none.</summary>
    public IEnumerable<Mention> Rank(FieldCue cue, ValueSchema schema) =>
        Join(schema.HasType("string") && FindStrings(cue) is [_, ..] strings ? strings : FindNumbers(cue, schema), cue)
            .OrderByDescending(mention => mention.Weight);

    /// <summary>
    /// The places of a field's likeliest values, a few for each, since a value that comes again is likelier.
    /// </summary>
    public IEnumerable<Mention> FindPlaces(FieldCue cue, ValueSchema schema, int values) =>
        Rank(cue, schema)
            .Take(values)
            .SelectMany(
                (best, rank) =>
                    Numbers
                        .Where(number => rank < 2 && number.Value == best.Value && number.Start != best.Start)
                        .Take(2)
                        .Prepend(best)
            );

    public List<Lead> For(FieldCue cue, ValueSchema schema, bool isItem)
    {
        List<Lead> leads =
        [
            .. Join(FindNumbers(cue, schema), cue)
                .Select(number => Follow(number, Trail.OfNumber(number.Value)) with { IsNumber = true }),
        ];
        if (!schema.HasType("string"))
        {
            return leads;
        }

        List<Mention> shaped = FindStrings(cue);
        float share = shaped.Count > 0 ? OfOtherKind : 1;
        SpanKind kind =
            cue.IsProse ? SpanKind.Prose
            : isItem ? SpanKind.Item
            : SpanKind.Phrase;
        Spans spans = _spans[(int)kind] ??= new Spans(text, kind);
        return
        [
            .. leads,
            .. Join(shaped, cue).Select(mention => Follow(mention, Trail.OfString(mention.Value))),
            .. cue.Placeholders.Select(code => new Lead(Trail.OfString(code), 0, share * ForPlaceholder, Source: -1)),
            .. spans.Starts.Select(start => new Lead(
                spans.Trail,
                start.Position,
                share
                    * start.Weight
                    * Weigh(start.Index, cue, isSpan: true)
                    * WeighPlace(start.Index)
                    * WeighOpening(start.Index, cue),
                start.Index
            )),
        ];
    }

    private static float WeighPlace(int start) => 1 / MathF.Sqrt(1 + ((float)start / Head));

    private float WeighOpening(int start, FieldCue cue)
    {
        ReadOnlySpan<char> rest = text.AsSpan(start);
        foreach (string opening in cue.Openings)
        {
            if (rest.StartsWith(opening, StringComparison.OrdinalIgnoreCase))
            {
                return LikeExample;
            }
        }

        return cue.Words.Length > 0 && rest.StartsWith(cue.Words, StringComparison.OrdinalIgnoreCase) ? ForOwnName : 1;
    }

    private Lead Follow(Mention mention, Trail trail) =>
        new(trail, 0, mention.Weight, mention.Start) { Spelling = text[mention.Start..mention.End] };

    private List<Mention> FindNumbers(FieldCue cue, ValueSchema schema)
    {
        bool hasFractions = schema.HasType("number");
        if (!hasFractions && !schema.HasType("integer"))
        {
            return [];
        }

        float whole = hasFractions && Numbers.Exists(number => number.Value.Contains('.')) ? ForWhole : 1;
        float Fit(Mention number) =>
            char.IsLetter(text[number.Start])
            && cue.Description.Overlaps(FieldCue.Stems(text[number.Start..number.End]))
                ? Labelled
            : cue.Kind != FieldKind.Date && Dates.IsDayAfterMonth(text, number) ? whole * ForWhole * ForWhole
            : hasFractions && Currencies.IsBefore(text, number.Start) ? WithCurrency
            : number.Value.Contains('.') ? (hasFractions || !Amounts.Shortest(number.Value).Contains('.') ? 1 : 0)
            : (cue.Kind == FieldKind.Date) == Year().IsMatch(text.AsSpan(number.Start..number.End)) ? whole
            : whole * ForWhole;
        List<Mention> fitting = Numbers
            .ConvertAll(number => number with { Weight = number.Weight * Fit(number) * WeighUnit(number, cue) })
            .FindAll(number => number.Weight > 0);

        // A figure is worked out step by step, so of those with the field's name, the later ones count for more.
        float share = 1;
        for (int index = fitting.Count - 1, last = -1; index >= 0; index--)
        {
            if (fitting[index].Value.Contains('.') && LabelOf(fitting[index].Start).Any(cue.Name.Contains))
            {
                share =
                    last >= 0 && fitting[last].Value != fitting[index].Value
                        ? Math.Max(LeastEarlier, share * Earlier)
                        : share;
                (fitting[index], last) = (fitting[index] with { Weight = fitting[index].Weight * share }, index);
            }
        }

        return fitting;
    }

    /// <summary>A count has its label after it, as in "6 years".</summary>
    private float WeighUnit(Mention number, FieldCue cue) =>
        Unit().Match(text, number.End) is { Success: true } unit && cue.Name.Overlaps(FieldCue.Stems(unit.Value))
            ? MathF.Sqrt(Labelled)
            : 1;

    private List<Mention> FindStrings(FieldCue cue) =>
        (
            cue.Kind switch
            {
                FieldKind.IsoDate => Days,
                FieldKind.Date =>
                [
                    .. Days.Select(day => day with { Value = text[day.Start..day.End] }),
                    .. All(Year()),
                ],
                FieldKind.Email => All(Email()),
                FieldKind.Link => All(Link()),
                FieldKind.Phone => All(Phone()),
                FieldKind.Address => Addresses.Find(text),
                FieldKind.Currency => Currencies.Find(text),
                _ =>
                [
                    .. Named
                        .Where(each => cue.Name.Count > 0 && cue.Name.IsSubsetOf(FieldCue.Stems(each.Role)))
                        .Select(each => each.Name),
                ],
            }
        ).ConvertAll(mention => mention with { Weight = mention.Weight * WeighPlace(mention.Start) });

    /// <summary>A value that stands in several places counts for all of them, and is given at its best.</summary>
    private IEnumerable<Mention> Join(List<Mention> mentions, FieldCue cue) =>
        mentions
            .Select(mention => mention with { Weight = mention.Weight * Weigh(mention.Start, cue) })
            .GroupBy(mention => char.IsAsciiDigit(mention.Value[^1]) ? Amounts.Shortest(mention.Value) : mention.Value)
            .Select(same =>
                same.MaxBy(mention => mention.Weight) with
                {
                    Weight = same.Sum(mention => mention.Weight),
                }
            );

    /// <summary>
    /// Any words may follow a label, so a span counts as labelled only if the label ends as the field's does.
    /// </summary>
    private float Weigh(int start, FieldCue cue, bool isSpan = false) =>
        ((isSpan ? _covered : _taken).Contains(start) ? ForTaken : 1)
        * (
            LabelOf(start) is [.., var last] label
            && (!isSpan || cue.Name.Contains(last) || cue.Description.Contains(last))
                ? MathF.Pow(Labelled, cue.Match(label))
                : 1
        );

    /// <summary>The stems of the few words before a place, back to a number or the start of their line.</summary>
    private string[] LabelOf(int start)
    {
        if (!_labels.TryGetValue(start, out string[]? stems))
        {
            int from = Math.Max(0, start - LabelReach);
            _labels[start] = stems = [.. FieldCue.Stems(Label().Match(text, from, start - from).Value)];
        }

        return stems;
    }

    private List<Mention> All(Regex shape) =>
        [.. shape.Matches(text).Select(match => new Mention(match.Index, match.Index + match.Length, match.Value))];

    [GeneratedRegex(
        @"[^\n0-9]*(?:[0-9]+ ?%[^\n0-9]*)?(?:(?<=:)\s*|(?<=(?:^|\n)[^\n0-9]{1,20})\n\n?)?\z",
        RegexOptions.RightToLeft
    )]
    private static partial Regex Label();

    [GeneratedRegex(@"\G\+? \p{Ll}+")]
    private static partial Regex Unit();

    [GeneratedRegex(@"(?<![\w/.])(?:\p{Lu}\p{Ll}{2,8}\.? |[0-9]{1,2}/)?(?:19|20)[0-9]{2}(?![\w/])")]
    private static partial Regex Year();

    [GeneratedRegex(@"(?<![\w.+-])[\w.+-]{1,64}@[\w-]+(?:\.[\w-]+)+")]
    private static partial Regex Email();

    [GeneratedRegex(@"\b(?:https?://|www\.)[^\s<>""|)]*[^\s<>""|).,;]")]
    private static partial Regex Link();

    [GeneratedRegex(
        @"(?<![\w+(.,/-])(?!\(?[12][09][0-9]{2} ?- ?[0-9]{2,4}(?![0-9 -]))"
            + @"\+?\(?[0-9](?:[ ().-]{0,2}[0-9]){6,14}(?![0-9])"
    )]
    private static partial Regex Phone();
}
