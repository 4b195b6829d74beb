using Formwork.Documents;
using Formwork.Documents.Tables;
using Formwork.Extraction.Jobs;

namespace Formwork.Extraction.Tests;

public sealed class ExampleTests : JobTest
{
    private static readonly JsonFormat Person = new(
        """{"type": "object", "properties": {"name": {"type": "string"}, "age": {"type": "integer"}}, "required": ["name", "age"]}"""
    );

    [Theory]
    [InlineData("e.jsonl", """{"text": "Zoë, 31", "expected": {"age":31,"name":"Zo\u00eb"}}""")]
    [InlineData("e.csv", "Text;Output\nZoë, 31;\"{\"\"age\"\": 31, \"\"name\"\": \"\"Zoë\"\"}\"")]
    public async Task Examples_ComeBeforeTheRecordInTheSchemasOrder(string name, string content)
    {
        Job = new Job(Person) { Examples = Read(name, content) };
        Write("a.txt", "Bo, 40\n");
        var model = new FakeModel(_ => "{}");
        await RunAsync("out.jsonl", model, "a.txt");

        GenerationRequest request = Assert.Single(model.Requests);
        Assert.Equal(
            [
                (Role.User, "Zoë, 31", true),
                (Role.Model, """{"name": "Zoë", "age": 31}""", true),
                (Role.User, "Bo, 40", false),
            ],
            request.Messages.Select(turn => (turn.Role, turn.Text, turn.IsOutsideInput))
        );
        Assert.Equal(
            (Job.DefaultInstruction, 0, 0),
            (request.SystemInstruction, request.Sampling.Temperature, request.Thinking.Budget)
        );
    }

    [Theory]
    [InlineData(
        """{"text": "a", "expected": {"name": "a", "age": "old"}}""",
        "e.jsonl:2: This example's answer does not fit the schema, at the end of: {\"name\": \"a\", \"age\": \""
    )]
    [InlineData("""{"text": "a", "expected": {"name": "a"}}""", "would take: ,\"age\":")]
    [InlineData("""{"text": "a"}""", "e.jsonl:2: This example has no answer")]
    public void WrongExample_IsRefusedWithItsLine(string line, string message) =>
        Assert.Contains(
            message,
            Assert
                .Throws<ExtractionException>(() =>
                    Read("e.jsonl", """{"text": "a", "expected": {"name": "a", "age": 1}}""" + $"\n{line}")
                )
                .Message
        );

    private IReadOnlyList<Message> Read(string name, string content)
    {
        Write(name, content);
        return Examples.Read(At(name), Person, new TableOptions(new ReadOptions(), [], _ => { }));
    }
}
