using Formwork.Server.Wire;

namespace Formwork.Server.Interactions;

internal sealed record CodeCallStep(CodePart Code)
    : LookupCallStep(Code.Id, new { language = "python", code = Code.Code })
{
    public override string Type => "code_execution_call";

    public static CodePart Read(WireObject step)
    {
        WireObject arguments = step["arguments"].Object();
        arguments["language"].Choice("python");
        step.Accept("signature");
        return new CodePart(step["id"].Text() ?? Http.NewId(), arguments["code"].RequiredText());
    }
}

internal sealed record CodeResultStep(CodeResultPart Result) : Step
{
    public override string Type => "code_execution_result";

    private bool IsError => Result.Outcome != CodeOutcome.Ok;

    public static CodeResultPart Read(WireObject step)
    {
        step.Accept("signature");
        return new CodeResultPart(
            step["call_id"].Text() ?? "",
            step["is_error"].Boolean() == true ? CodeOutcome.Failed : CodeOutcome.Ok,
            string.Concat(
                step["result"]
                    .Items()
                    .Select(item =>
                        item.Kind == System.Text.Json.JsonValueKind.Object
                            ? item.Object()["text"].RequiredText()
                            : item.RequiredText()
                    )
            )
        );
    }

    public override object Describe() =>
        new
        {
            type = Type,
            call_id = Result.Id,
            result = Result.Output,
            is_error = IsError,
        };

    public override object Opening() =>
        new
        {
            type = Type,
            call_id = Result.Id,
            result = "",
        };

    public override IEnumerable<StepDelta> Deltas() => [new(Text: null, _ => new
            {
                type = Type,
                result = Result.Output,
                is_error = IsError,
            })];
}
