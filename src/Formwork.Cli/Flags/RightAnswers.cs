using System.CommandLine;
using Formwork.Cli.Terminal;
using Formwork.Documents.Inputs;
using Formwork.Extraction.Running;
using Formwork.Extraction.Scoring;

namespace Formwork.Cli.Flags;

/// <summary>
/// What <c>--expected</c> names. A name is tried both as a column and as a folder, so that a folder that happens to be
/// called as a column is does not hide it.
/// </summary>
internal sealed class RightAnswers
{
    private const string FlagName = "--expected";

    private readonly ExpectedFiles? files;

    public RightAnswers(string[] names, IEnumerable<InputFile> inputs)
    {
        (Columns, Inputs) = (names, inputs);
        if (names.Where(Directory.Exists).ToArray() is [_, ..] folders)
        {
            InputFile[] listed = [.. inputs];
            files = new ExpectedFiles(folders, listed);
            Inputs = files.Documents(listed, out List<InputFile> strays);
            ScoreDisplay.WarnOf(
                "Passed over, as expected files that belong to no document",
                [.. strays.Select(stray => stray.Name)]
            );
        }
    }

    public string[] Columns { get; }

    /// <summary>The inputs, without the expected files that lie among them.</summary>
    public IEnumerable<InputFile> Inputs { get; }

    public static Option<string[]> CreateOption() =>
        Flag.Repeatable(
            FlagName,
            "FIELD|FOLDER",
            "Score the rows by right answers: a table's column, or a folder that has N.expected.json or N.json for "
                + "each document N."
        );

    /// <summary>Refuses a name that would score nothing.</summary>
    public void Check(Agenda agenda)
    {
        if (agenda.FindUnusedLabel(Columns.Except(files?.UsedFolders ?? [])) is { } unused)
        {
            throw CommandException.Usage(
                Directory.Exists(unused)
                    ? $"{FlagName}: The folder '{unused}' has no file for any input. For N.pdf, it needs "
                        + "N.expected.json or N.json."
                    : $"{FlagName}: No row has '{unused}', and there is no such folder. Name a column of a table, or "
                        + "a folder of expected files."
            );
        }

        if (files is { UsedFolders.Count: > 0 } && agenda is { Count: > 0, HasDocuments: false })
        {
            throw CommandException.Usage(
                $"{FlagName}: An expected file is the answer to a whole file, but these records are pages, rows or "
                    + "members. Add --per file."
            );
        }
    }

    public void ShowScore(Agenda agenda)
    {
        var score = Score.OfLabelled(agenda.ReadLabelled());
        if (files is { UsedFolders.Count: > 0 })
        {
            ScoreDisplay.WarnOf("Not scored, for want of an expected file", files.Score(agenda.ReadDocuments(), score));
        }

        ScoreDisplay.Show(score);
    }
}
