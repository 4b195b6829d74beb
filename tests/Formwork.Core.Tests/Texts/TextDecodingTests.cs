using System.Text;
using Formwork.Text;

namespace Formwork.Tests.Texts;

public sealed class TextDecodingTests
{
    private const string Text = "Zoë – 東京 🚲 \uFFFD\uFFFF\nSecond line\n";

    static TextDecodingTests() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    [Theory]
    [InlineData("utf-8", false, "\r")]
    [InlineData("utf-8", true, "\r\n")]
    [InlineData("utf-16", true, "\r\n")]
    [InlineData("utf-16", false, "\n")]
    [InlineData("utf-16BE", true, "\n")]
    [InlineData("utf-16BE", false, "\n")]
    [InlineData("utf-32", true, "\n")]
    [InlineData("utf-32BE", true, "\n")]
    public void Unicode_IsReadWhateverEncodingWasNamed(string name, bool marked, string lineEnding)
    {
        byte[] bytes = Encoding
            .GetEncoding(name)
            .GetBytes((marked ? "\uFEFF" : "") + Text.ReplaceLineEndings(lineEnding));

        Assert.Equal(Text, TextDecoder.Decode(bytes, "a.txt", null));
        Assert.Equal(Text, TextDecoder.Decode(bytes, "a.txt", Encoding.Latin1));
    }

    [Theory]
    [InlineData("windows-1252", "Price\n“5 €”")]
    [InlineData("windows-1251", "City\nМосква")]
    [InlineData("shift_jis", "City\n東京")]
    public void CodePage_IsNeverGuessedButReadWhenNamed(string name, string text)
    {
        var encoding = Encoding.GetEncoding(name);
        byte[] bytes = encoding.GetBytes(text);

        Assert.Matches($"^a.txt:2: .*{Setting.Encoding}", Refusal(bytes));
        Assert.Equal(text, TextDecoder.Decode(bytes, "a.txt", encoding));
    }

    [Fact]
    public void Utf16CutInACharacter_IsRefused() =>
        Assert.Contains("cut short", Refusal(Encoding.Unicode.GetBytes("\uFEFF" + Text)[..^1]));

    [Fact]
    public void StrayNul_IsNamedWithItsLine() =>
        Assert.StartsWith("a.txt:3: This line has a NUL", Refusal(Encoding.UTF8.GetBytes(Text + "end\0")));

    [Fact]
    public void SmallBinaryNumbers_AreNotTakenForUtf16() =>
        Assert.Contains(
            "binary",
            Refusal([.. Enumerable.Range(1, 100).SelectMany(number => new[] { (byte)number, (byte)0 })])
        );

    [Fact]
    public void RandomBytes_AreNeverTakenForText()
    {
        var random = new Random(1);
        for (int length = 200; length < 700; length++)
        {
            byte[] bytes = new byte[length];
            random.NextBytes(bytes);
            Assert.StartsWith("a.txt", Refusal(bytes));
        }
    }

    private static string Refusal(byte[] bytes) =>
        Assert.Throws<TextException>(() => TextDecoder.Decode(bytes, "a.txt", null)).Message;
}
