namespace Formwork.Mentions;

/// <summary>A value that a text states, perhaps in another form than an answer has it.</summary>
/// <param name="Start">Where the text has it.</param>
/// <param name="End">Where the text goes on after it.</param>
/// <param name="Value">The value, in the form of an answer and without quotes.</param>
/// <param name="Weight">Up to 1: less for the less likely readings of the same characters.</param>
internal readonly record struct Mention(int Start, int End, string Value, float Weight = 1);
