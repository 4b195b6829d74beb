using Formwork.Extraction.Outputs;

namespace Formwork.Extraction.Running;

/// <summary>Told how a run goes, by one thread at a time.</summary>
internal interface IRunObserver
{
    /// <summary>The inputs are being listed, and have this many records so far.</summary>
    void Listed(long records);

    /// <summary>The model starts on those of the records that have no row yet.</summary>
    void Started(long records, long pending);

    /// <summary>Rows are safe in the output. It also comes now and then with none.</summary>
    void Written(IReadOnlyList<Row> rows);
}
