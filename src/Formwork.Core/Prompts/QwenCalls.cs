using System.Text.Json;
using Formwork.Formats;

namespace Formwork.Prompts;

/// <summary>Calls as JSON between <c>&lt;tool_call&gt;</c> markers, as Qwen 2.5 and 3 write them.</summary>
/// <param name="introduction">What the model's template says before the functions.</param>
/// <param name="advice">What it says after them.</param>
internal sealed class QwenCalls(string introduction, string advice) : CallSyntax
{
    private const string Opening = "<tool_call>";
    private const string Closing = "</tool_call>";

    public override string Marker => Opening;

    public override string NameEnding => "\",";

    public override bool HasResultsInTurn => false;

    /// <summary>
    /// Takes the words around the functions from a template, or gives null for one that has calls in another form, or
    /// none.
    /// </summary>
    public static QwenCalls? FromTemplate(string template)
    {
        string text = template
            .Replace(@"\n", "\n", StringComparison.Ordinal)
            .Replace("\\\"", "\"", StringComparison.Ordinal);
        return
            Find("# Tools\n", "\n<tools>") is { } introduction
            && Find("\n</tools>", $"<args-json-object>}}\n{Closing}") is { } advice
            ? new(introduction, advice)
            : null;

        string? Find(string first, string last) =>
            text.IndexOf(first, StringComparison.Ordinal) is >= 0 and int start
            && text.IndexOf(last, start, StringComparison.Ordinal) is >= 0 and int end
            && text[start..(end + last.Length)] is var found
            && !found.Contains("{%", StringComparison.Ordinal)
            && !found.Contains("{{-", StringComparison.Ordinal)
                ? found
                : null;
    }

    public override void Declare(PromptWriter prompt, IReadOnlyList<FunctionDeclaration> functions, bool followsText)
    {
        prompt.Own(followsText ? "\n\n" : "", introduction);
        foreach (FunctionDeclaration function in functions)
        {
            string description = function.Description is null
                ? ""
                : $",\"description\":{JsonText.Quote(function.Description)}";
            string parameters = function.Parameters is null
                ? """{"type":"object","properties":{}}"""
                : SchemaText.Write(function.Parameters);
            string result = function.ResponseSchema is null
                ? ""
                : $",\"response\":{SchemaText.Write(new JsonFormat(function.ResponseSchema))}";
            prompt
                .Own("\n")
                .Text(
                    Spaced(
                        $"{{\"type\":\"function\",\"function\":{{\"name\":\"{function.Name}\"{description},\"parameters\":{parameters}{result}}}}}"
                    )
                );
        }

        prompt.Own(
            advice
                .Replace(Opening, $"\0{Opening}\0", StringComparison.Ordinal)
                .Replace(Closing, $"\0{Closing}\0", StringComparison.Ordinal)
                .Split('\0')
        );
    }

    public override void OpenCall(PromptWriter prompt, bool followsText) =>
        prompt.Own(followsText ? "\n" : "", Opening, "\n{\"name\": \"");

    public override void Name(PromptWriter prompt, string name) => prompt.Text(name).Own("\", \"arguments\":");

    public override void CloseCall(PromptWriter prompt, string arguments) =>
        prompt.Own(" ").Text(Spaced(arguments)).Own("}\n", Closing);

    public override void WriteResults(PromptWriter prompt, IReadOnlyList<FunctionResult> results)
    {
        foreach ((int index, FunctionResult result) in results.Index())
        {
            prompt
                .Own(index > 0 ? "\n" : "", "<tool_response>", "\n")
                .Text(result.Content)
                .Own("\n", "</tool_response>");
        }
    }

    /// <summary>JSON as Jinja's <c>tojson</c> writes it.</summary>
    private static string Spaced(string json) => Spaced(JsonText.Parse(json));

    private static string Spaced(JsonElement value) =>
        value.ValueKind switch
        {
            JsonValueKind.Object =>
                $"{{{string.Join(", ", value.Members().Select(member => $"{JsonText.Quote(member.Name)}: {Spaced(member.Value)}"))}}}",
            JsonValueKind.Array => $"[{string.Join(", ", value.Items().Select(Spaced))}]",
            _ => JsonText.Write(value),
        };
}
