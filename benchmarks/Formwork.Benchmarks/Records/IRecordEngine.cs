using System.Text.Json;

namespace Formwork.Benchmarks.Records;

/// <summary>One row of the benchmark's tables: a way to answer a task's records.</summary>
internal interface IRecordEngine
{
    string Name { get; }

    /// <summary>Answers every record from an empty cache, in their order.</summary>
    /// <param name="task">The records, and what is asked of them.</param>
    /// <param name="limit">The time after which a record that has no answer fails.</param>
    Task<Pass> AnswerAsync(LabelledTask task, TimeSpan limit);
}

/// <param name="Answers">One for each record.</param>
/// <param name="Seconds">How long they took, without loading a model. Not a number for a floor.</param>
internal sealed record Pass(IReadOnlyList<RecordAnswer> Answers, double Seconds = double.NaN);

/// <param name="Data">Null where the record failed.</param>
internal sealed record RecordAnswer(JsonElement? Data)
{
    public string? Failure { get; private init; }

    /// <summary>By the pointers of the values.</summary>
    public IReadOnlyDictionary<string, double> Confidences { get; init; } = new Dictionary<string, double>();

    public IReadOnlyList<string> Warnings { get; init; } = [];

    public static RecordAnswer Failed(string why) => new(Data: null) { Failure = why };

    public static RecordAnswer Late(TimeSpan limit) => Failed($"no answer in {limit.TotalSeconds:0} s");
}
