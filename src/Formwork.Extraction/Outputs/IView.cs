namespace Formwork.Extraction.Outputs;

/// <summary>The form in which the user gets a ledger's rows.</summary>
internal interface IView : IDisposable
{
    /// <summary>Within the transaction that starts the ledger.</summary>
    void Begin() { }

    /// <summary>Before the ledger loses this row, and perhaps some later ones.</summary>
    /// <exception cref="ExtractionException">Somebody else has changed the view.</exception>
    void Rewind(long rowId) { }

    /// <summary>Shows whatever the ledger has and the view lacks.</summary>
    void CatchUp() { }

    /// <summary>Within the transaction that adds the row.</summary>
    void Adding(long rowId, Row row) { }

    /// <summary>Once the rows are safe in the ledger.</summary>
    void Added(IEnumerable<Row> rows) { }
}
