namespace Formwork.Extraction.Outputs;

/// <summary>The form in which the user gets a ledger's rows.</summary>
internal interface IView : IDisposable
{
    /// <summary>Whether people may change single rows in it, and the job still go on.</summary>
    bool MayBeEdited => false;

    /// <summary>Within the transaction that starts the ledger.</summary>
    void Begin() { }

    /// <summary>Whether somebody has changed a row of the ledger here.</summary>
    bool IsEdited(Row row) => false;

    /// <summary>Before the ledger loses this row, and perhaps some later ones. Zero stands for the whole job.</summary>
    /// <exception cref="ExtractionException">Somebody else has changed the view.</exception>
    void Rewind(long rowId) { }

    /// <summary>Before the ledger loses these rows, once in each run.</summary>
    void Removing(IEnumerable<Row> rows) { }

    /// <summary>Shows whatever the ledger has and the view lacks.</summary>
    void CatchUp() { }

    /// <summary>Within the transaction that adds the row.</summary>
    void Adding(long rowId, Row row) { }

    /// <summary>Once the rows are safe in the ledger.</summary>
    void Added(IEnumerable<Row> rows) { }

    /// <summary>When a run ends in any orderly way, for a view that does not show each row as it comes.</summary>
    void Show() { }

    /// <summary>When a run has got through all of its records.</summary>
    void Finish() { }
}
