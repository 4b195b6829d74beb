using System.CommandLine;
using Formwork.Cli.Terminal;
using Formwork.Extraction.Reading;

namespace Formwork.Cli.Flags;

/// <summary>The options that pass an extraction's doubtful fields on to a second model.</summary>
internal sealed class EscalationFlags
{
    private readonly Option<string?> model = Flag.Text(
        "--escalate",
        "MODEL",
        "A second, larger or remote model that is asked only about the fields that are in doubt."
    );
    private readonly Option<double?> below = Flag.Real(
        "--escalate-below",
        "The confidence, from 0 to 1, under which a field is in doubt. Default: 0.5."
    );

    public EscalationFlags(Command command) => command.AddAll(model, below);

    public static void Summarise(Escalation? escalation)
    {
        if (escalation is { Asked: var (records, fields) })
        {
            Diagnostics.Note(
                $"{escalation.Asker.Model.Name} was asked about {fields:N0} {(fields == 1 ? "field" : "fields")} "
                    + $"of {records:N0} {(records == 1 ? "record" : "records")}."
            );
        }
    }

    /// <summary>Null if there is no second model.</summary>
    public (string Model, double Below)? Read(ParseResult line) =>
        (line.GetValue(model), line.GetValue(below)) switch
        {
            (null, null) => null,
            (null, _) => throw CommandException.Usage($"{below.Name} needs a model. Name one with {model.Name}."),
            _ when line.GetValue<string?>("--fallback") is not null => throw CommandException.Usage(
                $"With --fallback, made-up values could take the place of real ones. Give only one of it and {model.Name}."
            ),
            (_, not (null or (>= 0 and <= 1))) => throw CommandException.Usage($"{below.Name} must be from 0 to 1."),
            ({ } name, var confidence) => (name, confidence ?? Escalation.DefaultBelow),
        };
}
