namespace Formwork.Constraints.Fuzz;

/// <summary>Cuts, repeats and inserts bits of a text, never splitting a character.</summary>
internal static class TextDamage
{
    public static string Apply(string text, Random random, string[] splinters)
    {
        List<string> parts = [.. text.EnumerateRunes().Select(rune => rune.ToString())];
        for (int count = random.Next(1, 4); count > 0; count--)
        {
            int start = random.Next(parts.Count + 1);
            int length = Math.Min(random.Pick(1, 1, 2, 8), parts.Count - start);
            switch (random.Next(4))
            {
                case 0:
                    parts.RemoveRange(start, length);
                    break;
                case 1:
                    parts.InsertRange(random.Next(parts.Count + 1), parts.GetRange(start, length));
                    break;
                default:
                    parts.Insert(start, random.Pick(splinters));
                    break;
            }
        }

        return string.Concat(parts);
    }
}
