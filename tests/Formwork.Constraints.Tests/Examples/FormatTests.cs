using System.Text.Json;
using System.Text.RegularExpressions;
using static Formwork.Constraints.Tests.Examples.Example;

namespace Formwork.Constraints.Tests.Examples;

public sealed class FormatTests
{
    [Theory]
    [InlineData("duration", "PT0.5H P1Y5D PT1H30S -P1DT0.000001S PT1,5S P2W PT86400000S", "P PT1.5H2M P1W2D P1DT")]
    [InlineData(
        "date-time",
        "0001-01-01T00:00:00+01:00 2016-12-31T23:59:60Z",
        "2016-12-30T23:59:60Z 2016-12-30T10:00:00"
    )]
    [InlineData("time", "10:00:00.123456789012Z", "10:00:00+15:00")]
    [InlineData("email", "a/b=c{d}@x.xn--p1ai root@localhost \"a..b\"@x.org a@[10.0.0.1]", "a@b a..b@x.org a@b.c")]
    [InlineData("idn-email", "用户@例子.广告", "用户@例子")]
    [InlineData("hostname", "xn--bcher-kva.example ab--c.example.org.", "a_b.org a..b")]
    [InlineData("idn-hostname", "bücher.example 例子.测试", "-a.example")]
    [InlineData("uuid7", "0190a5b2-7c3e-7d41-9f00-1c2d3e4f5a6b", "0190a5b2-7c3e-7d41-1f00-1c2d3e4f5a6b")]
    [InlineData("base64url", "-_8 -_8= AAAA", "+/8= A")]
    [InlineData("name-email", "Inés<i@x.org> i@x.org", "Inés Inés<i@x>")]
    [InlineData("ipvanynetwork", "10.0.0.0/8 2001:db8::/32", "10.0.0.0/33")]
    [InlineData("cidrv4", "10.0.0.0/8", "10.0.0.0")]
    [InlineData("fraction", "3/4 -2 0.5", "1/0")]
    [InlineData("e164", "+4712345678", "4712345678")]
    [InlineData("regex", @"(?i)^[c-f1-8]{12,64}$ ^(?<y>\d{4})\-(?!0)\p{Lu}+ (?<=a)[\w.^-]+", "[f-c] a{64,12} (a a**")]
    public void Generation_TakesWhatLibrariesWriteAndRead(string format, string valid, string invalid)
    {
        Grammar grammar = Given($"{{'type':'string','format':'{format}'}}", GrammarOptions.ForGeneration)
            .WarnsAt()
            .Grammar;
        bool Takes(string text) => grammar.Accepts(JsonSerializer.SerializeToUtf8Bytes(text));
        Assert.All(valid.Split(' '), text => Assert.True(Takes(text)));
        Assert.All(invalid.Split(' '), text => Assert.False(Takes(text)));
    }

    [Fact]
    public void DefaultOptions_KeepToTheStandard()
    {
        Given("{'format':'duration'}").Rejects("'PT1.5S'");
        Given("{'format':'uuid4'}").Accepts("'any'").WarnsAt("/format");
        Given("{'format':'duration'}", new() { CommonFormats = true }).Accepts("'PT1.5S'");
    }

    [Fact]
    public void FormatThatOnlyLabelsItsPattern_RaisesNoWarning()
    {
        Given("{'format':'starts_with','pattern':'^a'}").WarnsAt();
        Given("{'format':'starts_with'}").WarnsAt("/format");
    }

    [Fact]
    public void WalksThroughTheRegexFormat_GiveRegularExpressions()
    {
        Grammar grammar = Given("{'type':'string','format':'regex'}").Grammar;
        var random = new Random(1);
        for (int walk = 0; walk < 300; walk++)
        {
            byte[] text = new CheckedAnswer(grammar, TestVocabulary.Bytes, StepChecks.None).Walk(random, 30);
            Assert.Null(Record.Exception(() => new Regex(JsonSerializer.Deserialize<string>(text)!)));
        }
    }
}
