namespace Formwork.Constraints.Strings;

/// <summary>A bit for each ASCII character, in which the first also stands for all the others.</summary>
internal readonly record struct CharSummary(ulong Low, ulong High)
{
    public static CharSummary operator |(CharSummary left, CharSummary right) =>
        new(left.Low | right.Low, left.High | right.High);

    public static CharSummary Of(int character) =>
        character switch
        {
            < 64 => new(1UL << character, 0),
            < 128 => new(0, 1UL << character),
            _ => new(1, 0),
        };

    public bool Overlaps(CharSummary other) => ((Low & other.Low) | (High & other.High)) != 0;
}
