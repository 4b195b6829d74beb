using System.CommandLine;

namespace Formwork.Cli.Flags;

/// <summary>
/// The options that let a model think. Without them none does, since a hidden thought would look like a hang.
/// </summary>
internal sealed class ThinkingFlags
{
    private readonly Option<bool> think;
    private readonly Option<int?> budget = Flag.AtLeast(
        1,
        "--think-budget",
        "The same, for at most this many tokens. Default: half of the token limit."
    );

    public ThinkingFlags(Command command, bool showsThought = true)
    {
        think = Flag.Switch(
            "--think",
            $"Let the model think before it answers{(showsThought ? ", and show the thought on stderr" : "")}."
        );
        command.AddAll(think, budget);
    }

    public ThinkingOptions Read(ParseResult line) =>
        line.Given(think, budget) is []
            ? ThinkingOptions.Off
            : new ThinkingOptions { Budget = line.GetValue(budget), IncludeThoughts = true };
}
