namespace Formwork.Cli.Tests;

public sealed class CheckTests : Sandbox
{
    private const string BackReference = """
        type: object
        properties:
          a/b:
            type: string
            pattern: '^(.+)\1$'
        """;

    [Fact]
    public async Task SoundSchema_GetsOneLine()
    {
        string schema = Write(
            "sound.json",
            """{"type": "object", "properties": {"name": {"type": ["string", "null"]}}, "required": ["name"]}"""
        );

        Assert.Equal(new Outcome(0, "sound.json can be enforced.\n", ""), await RunAsync("check", schema));
    }

    [Fact]
    public async Task KeywordCannotBeEnforced_GivesLineAndPointer() =>
        Assert.StartsWith(
            "error: twice.yaml:5: at /properties/a~1b/pattern: ",
            (await RunAsync("check", Write("twice.yaml", BackReference))).Error(1)
        );

    [Fact]
    public async Task Lenient_TurnsTheRefusalIntoAWarning()
    {
        string report = (await RunAsync("check", Write("twice.yaml", BackReference), "--lenient")).Result();

        Assert.StartsWith("warning: twice.yaml:5: at /properties/a~1b/pattern: ", report);
        Assert.EndsWith("can be enforced, except for what the warnings name.", report);
    }

    [Fact]
    public async Task RequiredFieldCannotBeNull_GetsAdviceWithItsLine()
    {
        string schema = Write(
            "person.json",
            "{\n\"type\": \"object\",\n\"properties\": {\"phone\": {\"type\": \"string\"}},\n\"required\": [\"phone\"]\n}"
        );

        Assert.StartsWith(
            "advice: person.json:4: at /required: \"phone\" is required and cannot be null",
            (await RunAsync("check", schema)).Result()
        );
    }

    [Fact]
    public async Task ExampleAnswerInPlaceOfASchema_IsSaidToAllowAnything() =>
        Assert.Contains(
            "at the root: this allows any JSON value",
            (await RunAsync("check", """{"name": "Maya", "age": 3}""")).Result()
        );

    [Theory]
    [InlineData(
        "a.json",
        "{\n  \"type\": \"string\"\n  \"format\": \"date\"\n}",
        "a.json:3: This is not valid JSON at column 3."
    )]
    [InlineData("a.json", "\n```json\n{\n\"type\": \"strnig\"}\n```\n", "a.json:4: at /type: ")]
    [InlineData("a.json", "", "a.json:1: The schema is empty.")]
    [InlineData("a.json", "[]", "a.json:1: A schema is an object")]
    [InlineData("a.txt", "Name and age, please.", "a.txt:1: A schema is an object")]
    [InlineData(
        "a.yml",
        "type: object\nproperties:\n\tname: {}",
        "a.yml:3: This is not valid YAML. It is indented with a tab."
    )]
    public async Task BrokenFile_GivesItsLine(string name, string text, string expected) =>
        Assert.StartsWith($"error: {expected}", (await RunAsync("check", Write(name, text))).Error(1));

    [Fact]
    public async Task ControlCharacterInAKey_NeverReachesTheTerminal()
    {
        string report = (await RunAsync("check", """{"type": "string", "\u001b[2J": 1}""")).Result();

        Assert.Contains(@"\u001b[2J", report);
        Assert.DoesNotContain('\u001b', report);
    }
}
