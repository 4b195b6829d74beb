using System.Text;

namespace Formwork.Grounding.Tests;

/// <summary>Which stretches of an answer are cited, and where they are said to stand.</summary>
public sealed class SupportTests : GroundingTest
{
    public SupportTests()
    {
        Write(
            "river.md",
            "# Velm River\n\nThe Velm River is 1,240 kilometres long. It rises in the Harn Hills, and has three \"great\" locks."
        );
        Write("cafe.md", "# Café Zoë\n\nCafé Zoë on the Velm River serves crêpes until 22 o'clock.");
        Write(
            "lake.md",
            "# 霧見湖\n\n霧見湖は北山県にある湖です。面積は約670平方キロメートルです。Velm River, Café Zoë"
        );
    }

    [Theory]
    [InlineData("The Velm River is 1240 kilometres long.", true)]
    [InlineData("The river is rising in the Harn Hills.", true)]
    [InlineData("The Velm River is 1,250 kilometres long.", false)]
    [InlineData("The Velm River rises in the Tarn Hills.", false)]
    [InlineData("The Velm River has four great locks.", false)]
    [InlineData("The Velm River isn't 1,240 kilometres long.", false)]
    [InlineData("The Velm River freezes over during most cold winters.", false)]
    [InlineData("Velm flooded Harn.", false)]
    [InlineData("Yes, it is.", false)]
    [InlineData("面積は約670平方キロメートルです。", true)]
    [InlineData("面積は約680平方キロメートルです。", false)]
    public async Task ASentence_IsCitedOnlyIfAPassageBacksIt(string sentence, bool isBacked)
    {
        GenerationResponse response = await AskAsync(
            new SearchingModel(sentence),
            Searching(sentence.Contains('。') ? "霧見湖" : "Velm River")
        );
        Assert.Equal(isBacked ? [sentence] : [], response.Candidates[0].Supports.Select(support => support.Text));
    }

    [Theory]
    [InlineData("Zoë İnan", "Zoe\u0308 I\u0307nan")]
    [InlineData("Сергей", "Сергеи\u0306")]
    [InlineData("ヴパガ", "ウ\u3099ハ\u309Aカ\u3099")]
    [InlineData("등대", "\u1103\u1173\u11BC\u1103\u1162")]
    public async Task AFileThatIsSavedDecomposed_IsFoundAndCited(string typed, string saved)
    {
        File.Delete(Path.Combine(Files, "cafe.md"));
        Write("saved.txt", saved);
        GenerationResponse response = await AskAsync(new SearchingModel(typed), Searching(typed));

        Assert.Equal([(typed, "saved")], Cited(response, response.Candidates[0]));
    }

    [Fact]
    public async Task Confidence_IsTheShareOfWordsThatThePassageHas()
    {
        GenerationResponse response = await AskAsync(
            new SearchingModel("The Velm River rises slowly."),
            Searching("Velm River")
        );
        Assert.Equal(0.75, Assert.Single(Assert.Single(response.Candidates[0].Supports).Citations).Confidence);
    }

    [Fact]
    public async Task Prose_HasOffsetsInBytes_ForEachCandidate()
    {
        const string Answer =
            "🌊 Hmm…\n- Café Zoë serves crêpes.  \n2. 霧見湖は北山県にある湖です。It rises in the Harn Hills";
        GenerationResponse response = await AskAsync(
            new SearchingModel(Answer),
            Searching("Velm River") with
            {
                CandidateCount = 2,
            }
        );

        Assert.All(response.Candidates, candidate =>
            Assert.Equal(
                [
                    ("Café Zoë serves crêpes.", "Café Zoë"),
                    ("霧見湖は北山県にある湖です。", "霧見湖"),
                    ("It rises in the Harn Hills", "Velm River"),
                ],
                Cited(response, candidate)
            )
        );
    }

    [Fact]
    public async Task Json_HasSupportsOnValues_NotOnKeys()
    {
        const string Answer =
            """{"Harn Hills": "北山県", "é": [1240, 99, "three \"great\" locks", {"crêpes": null}], "food": "crêpes"}""";
        GenerationResponse response = await AskAsync(
            new SearchingModel(Answer),
            Searching("Velm River", AnswerFormat.AnyJson)
        );

        Assert.Equal(Answer, response.Candidates[0].Text);
        Assert.Equal(
            [
                ("北山県", "霧見湖"),
                ("1240", "Velm River"),
                ("three \\\"great\\\" locks", "Velm River"),
                ("crêpes", "Café Zoë"),
            ],
            Cited(response, response.Candidates[0])
        );
    }

    [Fact]
    public async Task JsonString_IsCitedBySentence()
    {
        const string Answer = """["It rises in the Harn Hills. Dragons guard it.\nIt has three \"great\" locks."]""";
        GenerationResponse response = await AskAsync(
            new SearchingModel(Answer),
            Searching("Velm River", AnswerFormat.AnyJson)
        );

        Assert.Equal(
            [("It rises in the Harn Hills.", "Velm River"), ("It has three \\\"great\\\" locks.", "Velm River")],
            Cited(response, response.Candidates[0])
        );
    }

    [Fact]
    public async Task ABareNumber_IsCited()
    {
        GenerationResponse response = await AskAsync(
            new SearchingModel("1240"),
            Searching("Velm River", new JsonFormat("""{"type":"integer"}"""))
        );
        Assert.Equal([("1240", "Velm River")], Cited(response, response.Candidates[0]));
    }

    [Fact]
    public async Task ASupport_ComesBeforeTheTextAfterIt()
    {
        Update();
        using var sources = GroundingSources.Open(new GroundingOptions { IndexPath = Index });
        await using IGenerator generator = sources.Wrap(
            new SearchingModel("Café Zoë serves crêpes. Café Zoë is on the Velm River. Enjoy!").Open()
        );
        (int sent, int supports) = (0, 0);
        await foreach (GenerationEvent item in generator.GenerateAsync(Searching("Velm River"), Cancellation))
        {
            sent += item is TextDelta delta ? Encoding.UTF8.GetByteCount(delta.Text) : 0;
            if (item is SupportFound found)
            {
                Assert.InRange(sent, 0, found.Support.End);
                supports++;
            }
        }

        Assert.Equal(2, supports);
    }

    /// <summary>Each support's bytes, which must be its text, and its first chunk's title.</summary>
    private static (string, string)[] Cited(GenerationResponse response, Candidate candidate)
    {
        byte[] bytes = Encoding.UTF8.GetBytes(candidate.Text);
        Assert.All(candidate.Supports, support =>
            Assert.Equal(Encoding.UTF8.GetBytes(support.Text), bytes[support.Start..support.End])
        );
        return
        [
            .. candidate.Supports.Select(support =>
                (support.Text, response.Sources!.Chunks[support.Citations[0].Chunk].Title)
            ),
        ];
    }
}
