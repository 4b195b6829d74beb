using Formwork.Constraints.Strings;

namespace Formwork.Constraints.Shapes;

/// <summary>Strings that are listed, or that follow a rule.</summary>
internal sealed class StringShape : Shape
{
    private readonly TextRule _rule;
    private HashSet<string>? _set;

    public StringShape(TextRule rule)
        : base(ValueKind.String) => _rule = rule;

    /// <param name="texts">At least one text, and none twice.</param>
    public StringShape(string[] texts)
        : base(ValueKind.String) => Texts = texts;

    public string[]? Texts { get; }

    /// <summary>What else a generated value should satisfy, unless that leaves none.</summary>
    public Automaton[] Preferences { get; init; } = [];

    /// <summary>Those of the preferences that hold for the strings outside this shape too.</summary>
    public Automaton[] Cautions { get; init; } = [];

    /// <summary>What a matcher follows for listed strings.</summary>
    public LiteralTable? Literals { get; private set; }

    /// <summary>What a matcher follows for the others.</summary>
    public TextGuard Guard { get; private set; } = TextGuard.Free;

    public override bool IsCountless => Literals is null && Guard.HasCountlessCompletions(0, 0);

    public static IEnumerable<Shape> Merge(StringShape[] shapes, Algebra algebra)
    {
        if (shapes.Count(shape => shape.Texts is not null) < 2)
        {
            return shapes;
        }

        algebra.Spend(shapes.Sum(shape => (long?)shape.Texts?.Length ?? 0));
        return shapes
            .Where(shape => shape.Texts is null)
            .Prepend(new StringShape([.. shapes.SelectMany(shape => shape.Texts ?? []).Distinct()]));
    }

    public Automaton ToAutomaton() => Texts is null ? _rule.ToAutomaton() : Automata.OfTexts(LiteralTable.Of(Texts));

    /// <summary>Adds those of this shape's listed strings that another shape has, or those that it lacks.</summary>
    public void Filter(StringShape other, bool keep, Algebra algebra, List<Shape> result)
    {
        algebra.Spend(Texts!.Length);
        if (Array.FindAll(Texts, text => other.Contains(text) == keep) is { Length: > 0 } kept)
        {
            result.Add(kept.Length == Texts.Length ? this : new StringShape(kept));
        }
    }

    public override void Intersect(Shape other, Algebra algebra, List<Shape> result)
    {
        var second = (StringShape)other;
        if (Texts is not null || second.Texts is not null)
        {
            var (listed, test) =
                Texts?.Length <= (second.Texts?.Length ?? int.MaxValue) ? (this, second) : (second, this);
            listed.Filter(test, keep: true, algebra, result);
            return;
        }

        TextRule rule = _rule.Intersect(second._rule);
        algebra.Spend(4);
        if (
            !algebra.Charge(rule.Automaton).IsEmpty
            && Math.Max(rule.MinLength, rule.Automaton.Distances[0]) <= Math.Min(rule.MaxLength, rule.Automaton.Longest)
        )
        {
            result.Add(
                new StringShape(rule)
                {
                    Preferences = [.. Preferences.Union(second.Preferences)],
                    Cautions = [.. Cautions.Union(second.Cautions)],
                }
            );
        }
    }

    public override Vertex[] Prepare(Algebra algebra)
    {
        if (Texts is not null)
        {
            Literals = LiteralTable.Of(Texts);
            return [];
        }

        if (
            Preferences.Length > 0
            && GuardFor(Preferences.Aggregate(_rule, (rule, usual) => rule.Intersect(new(usual))), algebra)
                is { IsEmpty: false } preferred
        )
        {
            Guard = preferred;
        }
        else if (_rule != TextRule.Free)
        {
            Guard = GuardFor(_rule, algebra);
        }

        return [];
    }

    public override long Measure() =>
        IsSatisfiable ? Cost
        : Texts is not null ? 2 + Literals!.ShortestLength
        : Guard.IsEmpty ? Costs.Impossible
        : 2 + Guard.Remaining(0, 0);

    protected override IEnumerable<Shape> FindComplement(Algebra algebra)
    {
        if (
            algebra.Charge(Automata.Complement(Texts is null ? _rule.Automaton : ToAutomaton())) is
            { IsEmpty: false } others
        )
        {
            yield return new StringShape(new TextRule(others)) { Preferences = Cautions, Cautions = Cautions };
        }

        if (Texts is null && _rule.MinLength > 0)
        {
            yield return new StringShape(TextRule.Free with { MaxLength = _rule.MinLength - 1 });
        }

        if (Texts is null && _rule.MaxLength != Automaton.Countless)
        {
            yield return new StringShape(TextRule.Free with { MinLength = _rule.MaxLength + 1 });
        }
    }

    private static TextGuard GuardFor(TextRule rule, Algebra algebra)
    {
        algebra.Charge(rule.Automaton);
        var guard = new TextGuard(rule);
        algebra.Spend(guard.Steps / Limits.AutomatonStepsPerStep);
        return guard;
    }

    private bool Contains(string text) =>
        Texts is null ? IsWhole || _rule.Accepts(LiteralTable.Decode(text))
        : Texts.Length < 8 ? Texts.Contains(text)
        : (_set ??= [.. Texts]).Contains(text);
}
