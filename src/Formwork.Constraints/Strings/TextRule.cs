namespace Formwork.Constraints.Strings;

/// <summary>
/// The texts that an automaton accepts and whose length, in code points, is within bounds. Lengths are counted, not
/// made into states.
/// </summary>
internal readonly record struct TextRule(Automaton Automaton, int MinLength = 0, int MaxLength = Automaton.Countless)
{
    public static TextRule Free => new(Automaton.Free);

    public TextRule Intersect(TextRule other) =>
        new(
            Automata.Intersect(Automaton, other.Automaton),
            Math.Max(MinLength, other.MinLength),
            Math.Min(MaxLength, other.MaxLength)
        );

    public bool Accepts(ReadOnlySpan<int> text) =>
        text.Length >= MinLength && text.Length <= MaxLength && Automaton.Accepts(text);

    public Automaton ToAutomaton() =>
        MinLength == 0 && MaxLength == Automaton.Countless
            ? Automaton
            : Automata.Intersect(Automaton, Automata.OfLength(MinLength, MaxLength));
}
