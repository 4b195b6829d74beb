using System.Text;

namespace Formwork.Constraints.Tests.Examples;

/// <summary>
/// A grammar and assertions about its texts. In schemas and texts alike, <c>'</c> stands for <c>"</c>.
/// </summary>
internal sealed class Example(Grammar grammar, string description)
{
    public Grammar Grammar => grammar;

    public static Example Given(string schema, GrammarOptions? options = null) =>
        new(Grammar.FromJsonSchema(Quoted(schema), options), Show.Cut(Quoted(schema), 300));

    public static SchemaException Refusal(string schema, GrammarOptions? options = null) =>
        Assert.Throws<SchemaException>(() => Given(schema, options));

    public static string Quoted(string text) => text.Replace('\'', '"');

    public static byte[] Utf8(string text) => Encoding.UTF8.GetBytes(Quoted(text));

    public Example Accepts(params string[] texts) => Expect(true, texts);

    public Example Rejects(params string[] texts) => Expect(false, texts);

    /// <summary>Each text is allowed up to its last byte, which is not.</summary>
    public Example StopsAtLastByteOf(params string[] texts)
    {
        foreach (byte[] text in texts.Select(Utf8))
        {
            Matcher matcher = After("");
            int taken = text.TakeWhile(value => matcher.TryAccept(value)).Count();
            Assert.True(
                taken == text.Length - 1,
                $"{description} took {Show.Bytes(text.AsSpan(0, taken))} of {Show.Bytes(text)}"
            );
        }

        return this;
    }

    public Example WarnsAt(params string[] pointers)
    {
        Assert.Equal(pointers.Order(), grammar.Warnings.Select(warning => warning.Pointer).Order());
        return this;
    }

    /// <summary>A matcher over single bytes that has taken a text.</summary>
    public Matcher After(string text)
    {
        Matcher matcher = grammar.CreateMatcher(TestVocabulary.Bytes.Vocabulary);
        Assert.True(matcher.TryAcceptBytes(Utf8(text)), $"{description} does not allow {Show.Bytes(Utf8(text))}");
        return matcher;
    }

    private Example Expect(bool accepted, string[] texts)
    {
        foreach (byte[] text in texts.Select(Utf8))
        {
            string complaint = $"{description} should {(accepted ? "accept" : "reject")} {Show.Bytes(text)}";
            Assert.True(grammar.Accepts(text) == accepted, complaint);
            var answer = new CheckedAnswer(grammar, TestVocabulary.Bytes, StepChecks.ReferenceMask | StepChecks.Ending);
            Assert.True(answer.Follow(text.Select(value => (int)value)) == accepted, $"Through masks, {complaint}");
        }

        return this;
    }
}
