using System.CommandLine;
using Formwork.Cli.Doctor;
using Formwork.Cli.Flags;
using Formwork.Cli.Terminal;

namespace Formwork.Cli.Verbs;

internal sealed class DoctorVerb : Verb
{
    private readonly Option<string?> model = Flag.Text(
        "--model",
        "MODEL",
        "The model to look for. Default: the one that the other commands would use.",
        "-m"
    );

    public DoctorVerb()
        : base("doctor", "Say what Formwork finds on this machine, and what to do about what it does not.") =>
        Add(model);

    public override async Task<ExitCode> RunAsync(ParseResult line, CancellationToken cancellation)
    {
        IReadOnlyList<Finding> findings = await Examination.RunAsync(
            line.GetValue(model) ?? ModelFlags.NameFromEnvironment,
            cancellation
        );
        int width = findings.Max(finding => finding.Subject.Length);
        foreach (Finding finding in findings)
        {
            string state = finding.State.ToString().ToLowerInvariant();
            Output.WriteLine(
                Diagnostics.Printable($"{finding.Subject.PadRight(width)}  {state,-7}  {Flag.Word(finding.Text)}")
            );
        }

        return findings.Any(finding => finding.State == Health.Fault) ? ExitCode.Failure : ExitCode.Success;
    }
}
