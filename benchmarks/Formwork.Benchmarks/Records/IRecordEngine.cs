namespace Formwork.Benchmarks.Records;

/// <summary>Answers a task's records at temperature 0, several at a time.</summary>
internal interface IRecordEngine : IAsyncDisposable
{
    Task<RecordAnswer> AnswerAsync(LabelledTask task, string text);
}

internal sealed record RecordAnswer(string Text, int Tokens, IReadOnlyList<FieldNote> Fields)
{
    public IReadOnlyList<OverruledField> Overruled { get; init; } = [];
}
