namespace Formwork.Benchmarks;

/// <summary>Prints a titled table, a row at a time.</summary>
internal static class MarkdownTable
{
    public static void Start(string title, params string[] columns)
    {
        Console.WriteLine($"\n### {title}\n");
        Row(columns);
        Console.WriteLine($"|{string.Concat(Enumerable.Repeat("---|", columns.Length))}");
    }

    public static void Row(params string[] cells) =>
        Console.WriteLine(
            $"| {string.Join(" | ", cells.Select(cell => cell.ReplaceLineEndings(" ").Replace("|", "\\|")))} |"
        );

    /// <summary>About three significant digits.</summary>
    public static string Figure(double value) =>
        value switch
        {
            double.NaN => "n/a",
            >= 100 => $"{value:N0}",
            >= 10 => $"{value:F1}",
            >= 1 => $"{value:F2}",
            _ => $"{value:F3}",
        };

    public static string Figures(params double[] values) => string.Join(" / ", values.Select(Figure));

    public static string Megabytes(double bytes) => Figure(Math.Max(bytes, 0) / (1 << 20));
}
