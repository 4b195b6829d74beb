using System.Text;
using Formwork.Text;
using Microsoft.Data.Sqlite;

namespace Formwork.Grounding.Tests;

public sealed class IndexTests : GroundingTest
{
    private static readonly Dictionary<string, string> Languages = new()
    {
        ["english"] = "The keepers were painting the tower.",
        ["french"] = "Le gardien déjeune près du phare.",
        ["russian"] = "Смотритель живёт на маяке.",
        ["japanese"] = "灯台守は毎朝コーヒーを飲みます。",
        ["chinese"] = "这座岛上的猫喜欢晒太阳。",
        ["korean"] = "등대지기는 아침마다 산책합니다.",
        ["thai"] = "ผู้ดูแลประภาคารชอบกินข้าว",
        ["hindi"] = "रखवाला किताब पढ़ता है।",
        ["arabic"] = "الحارس يسكن في المنارة",
    };

    [Theory]
    [InlineData("who paints towers", "english")]
    [InlineData("DEJEUNE", "french")]
    [InlineData("СМОТРИТЕЛЬ", "russian")]
    [InlineData("誰がコーヒーを飲む？", "japanese")]
    [InlineData("猫", "chinese")]
    [InlineData("등대지기", "korean")]
    [InlineData("ประภาคาร", "thai")]
    [InlineData("किताब", "hindi")]
    [InlineData("المنارة", "arabic")]
    [InlineData("\"tower\" NOT (words: NEAR* ^ -'; DROP TABLE files", "english")]
    public async Task AQuery_FindsItsFile_InAnyLanguage(string query, string language)
    {
        Languages.ToList().ForEach(file => Write($"{file.Key}.txt", file.Value));
        Update();

        Assert.Equal(Languages[language], (await SearchAsync(query))[0].Text);
    }

    [Fact]
    public async Task ASecondRun_ReadsOnlyWhatChanged()
    {
        Write("same.txt", "An otter.");
        Write("deep/changed.txt", "A heron.");
        string gone = Write("gone.txt", "A badger.");
        Assert.Equal(3, Update().Added);

        Write("deep/changed.txt", "A kestrel.");
        Write("new.txt", "A stoat.");
        File.Delete(gone);
        IndexReport report = Update();

        Assert.Equal(
            (1, 1, 1, 1, 3),
            (report.Added, report.Updated, report.Unchanged, report.Removed, report.Passages)
        );
        Assert.Equal(
            ["A kestrel.", "A stoat.", "An otter."],
            (await SearchAsync("otter heron badger kestrel stoat"))
                .Select(passage => passage.Text)
                .Order(StringComparer.Ordinal)
        );
    }

    [Fact]
    public void AnotherFolder_IsLeftAlone_UntilItIsNamed()
    {
        Write("a/one.txt", "An otter.");
        Write("ab/two.txt", "A heron.");
        Update();
        Directory.Delete(Path.Combine(Files, "ab"), recursive: true);

        Assert.Equal(2, Update(Path.Combine(Files, "a")).Files);
        Assert.Equal(1, Update(Path.Combine(Files, "ab")).Files);
        Assert.Contains(
            "no file or folder",
            Assert.Throws<SearchException>(() => Update(Path.Combine(Files, "ab"))).Message
        );
    }

    [Fact]
    public async Task AFileOfUnknownType_CountsOnceItIsNamed()
    {
        string notes = Write("notes.rst", "An otter.");
        Write(".hidden/secret.txt", "An otter's secret.");
        Assert.Contains("notes.rst", Assert.Single(Update().Skipped));
        Assert.Equal(1, Update(notes).Added);

        Write("notes.rst", "Two otters.");
        Assert.Empty(Update().Skipped);
        Assert.Equal("Two otters.", Assert.Single(await SearchAsync("otter")).Text);
    }

    [Fact]
    public async Task AFileThatTurnsUnreadable_IsNamed_AndNoLongerFound()
    {
        Write("menu.txt", "Old soup.");
        Write("empty.txt", "");
        Assert.Contains("empty.txt has no text", Assert.Single(Update().Warnings));
        Write("menu.txt", Encoding.Latin1.GetBytes("Crème soup."));

        Assert.Contains("menu.txt", Assert.Single(Update().Failed));
        Assert.Empty(await SearchAsync("soup"));

        IndexWriter.Update(Index, [Files], TextDecoder.FindEncoding("windows-1252"), cancellationToken: Cancellation);
        Assert.Equal("Crème soup.", Assert.Single(await SearchAsync("soup")).Text);
    }

    [Fact]
    public async Task ALongFile_IsCutBetweenSentences_UnderItsHeadings()
    {
        string[] sentences = [.. Enumerable.Range(0, 100).Select(number => $"Rule {number} binds every sailor.")];
        Write("100% rules #1.md", $"# Handbook\n\n## Rules\n\n{string.Join(' ', sentences)}");
        Update();
        IReadOnlyList<Passage> passages = await SearchAsync("sailor");

        Assert.All(passages, passage =>
            Assert.Equal(("Handbook > Rules", true), (passage.Title, passage.Text.Length <= 800))
        );
        Assert.All(sentences, sentence =>
            Assert.Single(passages, passage => passage.Text.Contains(sentence, StringComparison.Ordinal))
        );
        Assert.True(File.Exists(new Uri(passages[0].Uri).LocalPath));
    }

    [Fact]
    public async Task AmongManyPassages_TheRareWordDecides()
    {
        Write(
            "many.md",
            string.Concat(
                Enumerable
                    .Range(0, 4200)
                    .Select(number => $"# Part\nharbour tide {(number == 3000 ? "narwhal" : "gull")}\n")
            )
        );
        Update();

        Assert.Equal("harbour tide narwhal", (await SearchAsync("harbour narwhal tide"))[0].Text);
        Assert.Equal(10, (await SearchAsync("harbour tide")).Count);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(5000)]
    public void AFileThatIsNoIndex_IsLeftAsItIs(int length)
    {
        File.WriteAllText(Index, new string('x', length));

        Assert.Contains("not a Formwork index", Assert.Throws<SearchException>(() => Update()).Message);
        Assert.Equal(new string('x', length), File.ReadAllText(Index));
    }

    [Theory]
    [InlineData("PRAGMA user_version = 99", "has format 99")]
    [InlineData("PRAGMA application_id = 7", "not a Formwork index")]
    public void AnotherFormat_IsRefused(string change, string message)
    {
        Update();
        using (var connection = new SqliteConnection($"Data Source={Index};Pooling=false"))
        {
            connection.Open();
            using var command = new SqliteCommand(change, connection);
            command.ExecuteNonQuery();
        }

        Assert.Contains(message, Assert.Throws<SearchException>(() => Update()).Message);
        Assert.Contains(
            message,
            Assert
                .Throws<SearchException>(() => GroundingSources.Open(new GroundingOptions { IndexPath = Index }))
                .Message
        );
    }
}
