using System.Text;
using System.Text.Json;
using Formwork.Documents.Inputs;
using Formwork.Extraction.Scoring;
using Formwork.Text;

namespace Formwork.Extraction.Tests;

public sealed class ScoringTests : JobTest
{
    [Theory]
    [InlineData("'No. 2, Jalan U5/BM'", "'NO 2 JALAN U5 BM'", true)]
    [InlineData("'603-7859'", "'6037859'", true)]
    [InlineData("'ΟΔΟΣ'", "'οδος'", true)]
    [InlineData("'Jose\u0301'", "'Jos\u00e9'", true)]
    [InlineData("1500", "1.50e3", true)]
    [InlineData("'$1,234.50'", "1234.5", true)]
    [InlineData("0", "-0.0", true)]
    [InlineData("'TRUE'", "true", true)]
    [InlineData("1.5", "15", false)]
    [InlineData("-3", "3", false)]
    [InlineData("'1.5'", "'15'", false)]
    [InlineData("'1,5'", "'15'", false)]
    [InlineData("'-3 %'", "'3 %'", false)]
    [InlineData("'.5'", "5", false)]
    [InlineData("'007'", "'7'", false)]
    [InlineData("9007199254740993", "9007199254740992", false)]
    [InlineData("1e400", "1e401", false)]
    [InlineData("'★★'", "'★★★'", false)]
    [InlineData("'कम'", "'काम'", false)]
    public void Values_AreTheSameByTheirLettersAndDigitsOrTheirNumber(string expected, string answer, bool isSame) =>
        Assert.Equal(isSame ? Finding.Right : Finding.Wrong, Assert.Single(Compare(expected, answer)).Finding);

    [Theory]
    [InlineData("{'a': 1, 'b': 2, 'c': [3], 'd': 4}", "{'a': null, 'b': ' ', 'c': []}", 0, 0, 4, 0, 0)]
    [InlineData("{'a': null, 'b': [], 'c': ''}", "{'a': 0, 'b': [false], 'd': {'e': 1, 'f': null}}", 0, 0, 0, 3, 1)]
    [InlineData("{'a': null}", "{'a': {'b': null, 'c': ['']}}", 0, 0, 0, 0, 1)]
    [InlineData("{'a': {'b': 1, 'c': 2}}", "{'a': 1}", 0, 0, 2, 1, 0)]
    [InlineData("['a', 'b', 'b']", "['b', 'x', 'a', 'a']", 2, 1, 0, 1, 0)]
    [InlineData("[{'a': 1, 'b': null}, {'a': 2, 'b': null}]", "[{'a': 2}]", 1, 0, 1, 0, 1)]
    [InlineData("[{'a': [1, 2]}, {'a': [3, 4]}]", "[{'a': [4, 3, 5]}, {'a': [2]}]", 3, 0, 1, 1, 0)]
    public void Findings_AreCounted(
        string expected,
        string answer,
        int right,
        int wrong,
        int missed,
        int invented,
        int rightlyEmpty
    ) => Assert.Equal(new Tally(right, wrong, missed, invented, rightlyEmpty), Tally.Of(Compare(expected, answer)));

    [Fact]
    public void Verdict_NamesItsFieldAndItsPlaceInTheAnswer() =>
        Assert.Equal(
            [new("rows.a", "/rows/2/a", Finding.Right), new("rows.a", "/rows/1/a", Finding.Invented)],
            Compare("{'rows': [{'a': 1}]}", "{'rows': [null, {'a': 2}, {'a': 1}]}")
        );

    [Fact]
    public void Rows_ArePairedAsWellAsAnyOrderAllows()
    {
        var random = new Random(1);
        int[][] Draw() => [.. Enumerable.Range(0, random.Next(1, 7)).Select(_ => random.GetItems([0, 1, 2], 4))];
        static int Best(int[][] expected, int[][] given) =>
            expected is [var first, .. var rest]
                ? given
                    .Select(row =>
                        first.Zip(row).Count(pair => pair.First == pair.Second) + Best(rest, [.. given.Except([row])])
                    )
                    .Append(Best(rest, given))
                    .Max()
                : 0;

        for (int trial = 0; trial < 200; trial++)
        {
            (int[][] expected, int[][] given) = (Draw(), Draw());
            Assert.Equal(Best(expected, given), Tally.Of(Compare(Table(expected), Table(given))).Right);
        }
    }

    [Fact]
    public void LongListInAnotherOrderWithAFaultInEveryRow_IsMatched()
    {
        const int Count = 3_000;
        int[][] expected = [.. Enumerable.Range(0, Count).Select(row => new[] { row, row % 7, row % 100, 1 })];
        int[][] given = [.. expected.Select(row => new[] { row[0], row[1], row[2], 2 })];
        new Random(1).Shuffle(given);

        Assert.Equal(new Tally(Right: 3 * Count, Wrong: Count), Tally.Of(Compare(Table(expected), Table(given))));
    }

    [Fact]
    public void ExpectedFiles_AreFoundInSubFoldersAndNeverLentToANamesake()
    {
        string[] names = ["in/1.txt", "in/a/1.txt", "in/b/1.txt", "in/b/2.txt", "in/a/3.txt", "in/b/3.txt"];
        Write("right/1.json", "1");
        Write("right/a/1.json", "0");
        Write("right/a/1.expected.json", "2");
        File.WriteAllText(At("right/2.JSON"), "4", Encoding.Unicode);
        Write("right/3.json", "0");
        var files = new ExpectedFiles([At("right")], [.. names.Select(name => new InputFile(At(name), name))]);
        var score = new Score();

        List<string> unscored = files.Score(names.Select((name, index) => (At(name), (string?)$"{index + 1}")), score);

        Assert.Equal(new Tally(Right: 3), score.Total);
        Assert.Equal([At("in/b/1.txt"), At("in/a/3.txt"), At("in/b/3.txt")], unscored);
    }

    [Fact]
    public void ExpectedFileThatIsNotJson_IsRefusedWithItsLine()
    {
        Write("1.json", "{\n\"a\": yes}");

        Assert.Contains(
            "1.json:2: This is not JSON.",
            Assert.Throws<TextException>(() => new ExpectedFiles([At("")], [new(At("1.pdf"), "1.pdf")])).Message
        );
    }

    private static IReadOnlyList<Verdict> Compare(string expected, string answer) =>
        Judge.Compare(JsonElement.Parse(expected.Replace('\'', '"')), JsonElement.Parse(answer.Replace('\'', '"')));

    private static string Table(int[][] rows) =>
        JsonSerializer.Serialize(rows.Select(row => row.Index().ToDictionary(cell => cell.Index, cell => cell.Item)));
}
