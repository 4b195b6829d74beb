using Formwork.Server.Wire;

namespace Formwork.Server.Gemini;

/// <summary>Reads and writes the parts <c>executableCode</c> and <c>codeExecutionResult</c>.</summary>
internal static class CodeParts
{
    private const string Ok = "OUTCOME_OK";
    private const string Failed = "OUTCOME_FAILED";
    private const string DeadlineExceeded = "OUTCOME_DEADLINE_EXCEEDED";

    public static object Describe(CodePart code) =>
        new
        {
            executableCode = new
            {
                id = code.Id,
                language = "PYTHON",
                code = code.Code,
            },
        };

    public static object Describe(CodeResultPart result) =>
        new
        {
            codeExecutionResult = new
            {
                id = result.Id,
                outcome = result.Outcome switch
                {
                    CodeOutcome.Ok => Ok,
                    CodeOutcome.Failed => Failed,
                    _ => DeadlineExceeded,
                },
                output = result.Output,
            },
        };

    public static CodePart ReadCode(WireObject fields)
    {
        fields["language"].Choice("PYTHON", "LANGUAGE_UNSPECIFIED");
        var code = new CodePart(fields["id"].Text() ?? Http.NewId(), fields["code"].RequiredText());
        fields.RejectUnknown();
        return code;
    }

    public static CodeResultPart ReadResult(WireObject fields)
    {
        var result = new CodeResultPart(
            fields["id"].Text() ?? "",
            fields["outcome"].Choice(Ok, Failed, DeadlineExceeded, "OUTCOME_UNSPECIFIED") switch
            {
                Failed => CodeOutcome.Failed,
                DeadlineExceeded => CodeOutcome.DeadlineExceeded,
                _ => CodeOutcome.Ok,
            },
            fields["output"].Text() ?? ""
        );
        fields.RejectUnknown();
        return result;
    }
}
