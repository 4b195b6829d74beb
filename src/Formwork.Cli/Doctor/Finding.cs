namespace Formwork.Cli.Doctor;

/// <summary>One line of the doctor's report. The text has a remedy unless all is well.</summary>
internal sealed record Finding(string Subject, Health State, string Text);

internal enum Health
{
    Ok,

    /// <summary>Not there, and either optional or fetched when it is first needed.</summary>
    Absent,

    Warning,

    /// <summary>A command that needs it will fail.</summary>
    Fault,
}
