using Formwork.Extraction.Answers;
using Formwork.Extraction.Jobs;
using Formwork.Formats;

namespace Formwork.Extraction.Outputs;

/// <summary>
/// Tables in the ledger's own database. They change in its transactions, and foreign keys take a row out of them when
/// the ledger loses it.
/// </summary>
internal sealed class TableView(Database database, Shape shape, bool explains) : IView
{
    private readonly Table _records = new(
        "records",
        shape,
        [
            ("row_id", "INTEGER PRIMARY KEY REFERENCES formwork_rows (row_id) ON DELETE CASCADE"),
            ("source", "TEXT NOT NULL"),
            ("id", ""),
            ("error", "TEXT"),
            ("warnings", "TEXT"),
        ],
        ["RECORDS", "FIELDS", "TEXTS", "FORMWORK_JOB", "FORMWORK_ROWS"],
        prefix: ""
    );

    public void Begin() =>
        database.Run(
            _records.Definition
                + (
                    !explains
                        ? ""
                        : """
                        CREATE TABLE fields (
                          parent_id INTEGER NOT NULL REFERENCES records (row_id) ON DELETE CASCADE,
                          pointer TEXT NOT NULL, confidence REAL, page INTEGER, start INTEGER, "end" INTEGER,
                          PRIMARY KEY (parent_id, pointer)
                        );
                        CREATE VIEW texts AS SELECT row_id AS parent_id, text FROM formwork_rows;
                        """
                )
        );

    public void Adding(long rowId, Row row)
    {
        _records.Insert(
            database,
            JsonText.Parse(row.Data ?? "null"),
            rowId,
            row.Source,
            Table.ToSql(JsonText.Parse(row.Id)),
            row.Error,
            row.Warnings.Count == 0 ? null : string.Join(' ', row.Warnings)
        );
        foreach (Field field in Field.FromJson(row.Fields))
        {
            database.Run(
                "INSERT INTO fields VALUES ($1, $2, $3, $4, $5, $6)",
                rowId,
                field.Pointer,
                field.Confidence,
                field.Page,
                field.Start,
                field.End
            );
        }
    }

    public void Dispose() { }
}
