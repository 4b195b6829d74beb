using System.ComponentModel;
using System.Diagnostics;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace Formwork.Benchmarks.Reading;

internal static partial class ReadingBenchmark
{
    public const string Help = """
        reading   The words and numbers that `formwork read` finds, and its pages a second, beside pdftotext.
          --folder PATH   More PDF files, to any depth (tests/public-files)
          --runs N        Timed runs, of which the quickest counts (3)
        """;

    public static int Run(Arguments arguments)
    {
        string more = arguments.Text("--folder") ?? "tests/public-files";
        int runs = arguments.Number("--runs", 3);
        arguments.RejectUnread();
        string[] all =
        [
            .. new[] { SharedFolder.Find("data/documents"), more }
                .Where(Directory.Exists)
                .SelectMany(folder =>
                    Directory.GetFiles(folder, "*.pdf", SearchOption.AllDirectories).Order(StringComparer.Ordinal)
                ),
        ];

        // A damaged file or a scan has nothing to compare.
        (string Path, string Text)[] peers =
        [
            .. all.Select(path => (Path: path, Text: Pdftotext(path))).Where(file => file.Text.Any(char.IsLetter)),
        ];
        string[] files = [.. peers.Select(file => file.Path)];
        string[] texts = Read(files);
        MarkdownTable.Start(
            "What pdftotext reads, and Formwork too",
            "Files",
            "Pages",
            "Words",
            "Found",
            "Numbers",
            "Found",
            "Missed: spaced otherwise",
            "Missed: other"
        );
        var counts = peers
            .Zip(texts, (peer, text) =>
                (Set: Path.GetFileName(Path.GetDirectoryName(peer.Path))!, Tally: Compare(peer.Text, text))
            )
            .ToArray();
        foreach (
            IGrouping<string, Tally> set in counts
                .GroupBy(file => file.Set, file => file.Tally)
                .Concat(counts.GroupBy(_ => "All", file => file.Tally))
        )
        {
            string Share(Func<Tally, int> missed, Func<Tally, int> total) =>
                $"{100 - (100.0 * set.Sum(missed) / set.Sum(total)):F2}%";
            MarkdownTable.Row(
                $"{set.Key} ({set.Count()})",
                $"{set.Sum(tally => tally.Pages):N0}",
                $"{set.Sum(tally => tally.Words):N0}",
                Share(tally => tally.MissedWords, tally => tally.Words),
                $"{set.Sum(tally => tally.Numbers):N0}",
                Share(tally => tally.MissedNumbers, tally => tally.Numbers),
                $"{set.Sum(tally => tally.MissedWords + tally.MissedNumbers - tally.Absent.Length):N0}",
                $"{set.Sum(tally => tally.Absent.Length):N0}"
            );
        }

        Console.WriteLine($"\nOther: {string.Join(' ', counts.SelectMany(file => file.Tally.Absent).Take(200))}");
        int pages = counts.Sum(file => file.Tally.Pages);
        MarkdownTable.Start(
            $"{pages} pages on {Environment.ProcessorCount} processors, start included",
            "Program",
            "Seconds",
            "Pages a second"
        );
        foreach (
            (string name, Action run) in new (string, Action)[]
            {
                ("formwork read", () => Read(files)),
                ("pdftotext, a file at a time", () => Array.ForEach(files, path => Pdftotext(path))),
                ("pdftotext, a process for each processor", () =>
                    Parallel.ForEach(
                        System.Collections.Concurrent.Partitioner.Create(files, loadBalance: true),
                        new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount },
                        path => Pdftotext(path)
                    )
                ),
            }
        )
        {
            double seconds = Enumerable
                .Range(0, runs)
                .Min(_ =>
                {
                    long start = Stopwatch.GetTimestamp();
                    run();
                    return Stopwatch.GetElapsedTime(start).TotalSeconds;
                });
            MarkdownTable.Row(name, MarkdownTable.Figure(seconds), MarkdownTable.Figure(pages / seconds));
        }

        return 0;
    }

    /// <summary>
    /// Each word of the peer's must be matched by one of its own, so one that comes twice counts twice.
    /// </summary>
    private static Tally Compare(string peer, string own)
    {
        // Both ways to write a ligature or a raised digit count alike.
        static string[] Split(string text) =>
            [.. Token().Matches(string.Concat(text.Select(Spell))).Select(match => match.Value)];
        string[] sought = Split(peer);
        Dictionary<string, int> left = Split(own).CountBy(token => token).ToDictionary();
        string[] missed = [.. sought.Where(token => (left[token] = left.GetValueOrDefault(token) - 1) < 0)];

        // One is only spaced otherwise if its characters are all there, in the words of Formwork's that are left over.
        Dictionary<char, int> spare = left.Where(token => token.Value > 0)
            .SelectMany(token => Enumerable.Repeat(token.Key, token.Value))
            .SelectMany(token => token)
            .CountBy(letter => letter)
            .ToDictionary();
        string[] absent =
        [
            .. missed.Where(token =>
                token.Where(char.IsLetterOrDigit).Min(letter => spare[letter] = spare.GetValueOrDefault(letter) - 1) < 0
            ),
        ];
        static bool IsNumber(string token) => char.IsDigit(token[0]);
        return new Tally(
            peer.Count(letter => letter == '\f'),
            sought.Count(token => !IsNumber(token)),
            missed.Count(token => !IsNumber(token)),
            sought.Count(IsNumber),
            missed.Count(IsNumber),
            absent
        );
    }

    private static string Spell(char letter) =>
        letter is >= 'ﬀ' and <= 'ﬄ' ? "ff fi fl ffi ffl".Split(' ')[letter - 'ﬀ']
        : "⁰¹²³⁴⁵⁶⁷⁸⁹₀₁₂₃₄₅₆₇₈₉".IndexOf(letter, StringComparison.Ordinal) is >= 0 and int digit ? $"{digit % 10}"
        : letter.ToString();

    private static string[] Read(string[] files)
    {
        ProcessStartInfo start = FormworkProgram.With(
            ["read", "--json", .. files],
            Environment.CurrentDirectory,
            readsErrors: true
        );
        start.Environment["FORMWORK_OCR"] = "off";
        return
        [
            .. Output(start)
                .Split('\n', StringSplitOptions.RemoveEmptyEntries)
                .Select(line =>
                    JsonElement.Parse(line).TryGetProperty("text", out JsonElement text) ? text.GetString()! : ""
                ),
        ];
    }

    private static string Pdftotext(string path)
    {
        try
        {
            return Output(new ProcessStartInfo("pdftotext", [path, "-"]));
        }
        catch (Win32Exception)
        {
            throw new UsageException("There is no pdftotext. Install poppler, which Debian calls poppler-utils.");
        }
    }

    private static string Output(ProcessStartInfo start)
    {
        start.RedirectStandardOutput = start.RedirectStandardError = true;
        using Process process = Process.Start(start)!;
        _ = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return output;
    }

    [GeneratedRegex(@"\p{L}+|\d+([.,]\d+)*")]
    private static partial Regex Token();

    private sealed record Tally(int Pages, int Words, int MissedWords, int Numbers, int MissedNumbers, string[] Absent);
}
