namespace Formwork.Server.Storage;

/// <summary>The tables of the database, and the stamp that says which format the whole data folder has.</summary>
internal static class StoredFormat
{
    /// <summary>"Fwsv" in ASCII.</summary>
    private const int ApplicationId = 0x46777376;

    private const int LastWithSteps = 2;

    /// <summary>
    /// Step N turns format N into format N + 1. Stored data must open in every later release, so a step is never
    /// changed: a change is one more step. Times are milliseconds since 1970.
    /// </summary>
    private static readonly string[] Steps =
    [
        """
            CREATE TABLE files (
              position INTEGER PRIMARY KEY AUTOINCREMENT,
              owner TEXT NOT NULL,
              id TEXT NOT NULL,
              upload_id TEXT NOT NULL UNIQUE,
              display_name TEXT,
              mime_type TEXT NOT NULL,
              declared_size INTEGER,
              size INTEGER NOT NULL,
              sha256 TEXT, -- null until the upload is finalized
              created INTEGER NOT NULL,
              expires INTEGER NOT NULL,
              charge INTEGER NOT NULL,
              UNIQUE (owner, id)
            ) STRICT;
            CREATE INDEX files_by_owner ON files (owner, position);
            CREATE INDEX files_by_expiry ON files (expires);

            CREATE TABLE interactions (
              id TEXT PRIMARY KEY,
              owner TEXT NOT NULL,
              previous_id TEXT,
              server_id TEXT NOT NULL,
              model TEXT NOT NULL,
              status TEXT NOT NULL,
              message TEXT,
              input_tokens INTEGER,
              output_tokens INTEGER,
              created INTEGER NOT NULL,
              updated INTEGER NOT NULL,
              expires INTEGER NOT NULL,
              charge INTEGER NOT NULL,
              input TEXT NOT NULL, -- both are JSON lists of {"type": "user_input" or "model_output", "text"}
              output TEXT NOT NULL
            ) STRICT;
            CREATE INDEX interactions_by_expiry ON interactions (expires);

            -- The sum of each owner's charges: the bytes that count towards the storage limit.
            CREATE TABLE charges (owner TEXT PRIMARY KEY, total INTEGER NOT NULL) STRICT;
            CREATE TRIGGER file_added AFTER INSERT ON files BEGIN
              INSERT INTO charges VALUES (new.owner, new.charge) ON CONFLICT DO UPDATE SET total = total + new.charge;
            END;
            CREATE TRIGGER file_changed AFTER UPDATE OF charge ON files BEGIN
              UPDATE charges SET total = total + new.charge - old.charge WHERE owner = new.owner;
            END;
            CREATE TRIGGER file_removed AFTER DELETE ON files BEGIN
              UPDATE charges SET total = total - old.charge WHERE owner = old.owner;
            END;
            CREATE TRIGGER interaction_added AFTER INSERT ON interactions BEGIN
              INSERT INTO charges VALUES (new.owner, new.charge) ON CONFLICT DO UPDATE SET total = total + new.charge;
            END;
            CREATE TRIGGER interaction_changed AFTER UPDATE OF charge ON interactions BEGIN
              UPDATE charges SET total = total + new.charge - old.charge WHERE owner = new.owner;
            END;
            CREATE TRIGGER interaction_removed AFTER DELETE ON interactions BEGIN
              UPDATE charges SET total = total - old.charge WHERE owner = old.owner;
            END;
            """,
        // From here on, input and output may hold any of the steps that StepMigration reads.
        """
            ALTER TABLE interactions ADD COLUMN thought_tokens INTEGER;
            ALTER TABLE interactions ADD COLUMN cached_tokens INTEGER;
            ALTER TABLE interactions ADD COLUMN tool_use_tokens INTEGER;
            """,
            // From here on, input and output are what StoredMessages writes.
            $"""
            ALTER TABLE interactions RENAME TO runs;
            ALTER TABLE runs ADD COLUMN kind TEXT NOT NULL DEFAULT 'interaction';
            ALTER TABLE runs ADD COLUMN settings TEXT;
            ALTER TABLE files ADD COLUMN purpose TEXT;

            CREATE TABLE caches (
                position INTEGER PRIMARY KEY AUTOINCREMENT, id TEXT NOT NULL UNIQUE, owner TEXT NOT NULL,
                model TEXT NOT NULL, tokens INTEGER NOT NULL, display_name TEXT,
                created INTEGER NOT NULL, updated INTEGER NOT NULL, expires INTEGER NOT NULL, charge INTEGER NOT NULL,
                instruction TEXT NOT NULL, tools TEXT NOT NULL, messages TEXT NOT NULL
            ) STRICT;
            CREATE INDEX caches_by_owner ON caches (owner, position);
            {Charging("caches")}

            CREATE TABLE batches (
                position INTEGER PRIMARY KEY AUTOINCREMENT, id TEXT NOT NULL UNIQUE, owner TEXT NOT NULL,
                endpoint TEXT NOT NULL, state TEXT NOT NULL, model TEXT, label TEXT, input_file TEXT,
                total INTEGER NOT NULL, succeeded INTEGER NOT NULL, failed INTEGER NOT NULL, server_id TEXT NOT NULL,
                created INTEGER NOT NULL, updated INTEGER NOT NULL, expires INTEGER NOT NULL, charge INTEGER NOT NULL
            ) STRICT;
            CREATE INDEX batches_by_owner ON batches (owner, position);
            CREATE INDEX batches_by_state ON batches (state);
            {Charging("batches")}

            CREATE TABLE batch_lines (
                batch TEXT NOT NULL REFERENCES batches (id) ON DELETE CASCADE, number INTEGER NOT NULL,
                key TEXT, request TEXT NOT NULL,
                status INTEGER, response TEXT, warnings TEXT, -- null until the line is answered
                PRIMARY KEY (batch, number)
            ) STRICT;
            """,
    ];

    /// <summary>Brings a new or older database to this release's format, and leaves any other untouched.</summary>
    /// <exception cref="ServerException">It is of a newer format, or is another program's.</exception>
    public static void Prepare(Database database, string path)
    {
        long version = database.Number("PRAGMA user_version");
        bool isNew = version == 0 && database.Number("SELECT count(*) FROM sqlite_schema") == 0;
        if (!isNew && database.Number("PRAGMA application_id") != ApplicationId)
        {
            throw new ServerException(
                $"{path} is not a Formwork server's database. Choose another folder with {ServerSettings.DataDir}."
            );
        }

        if (version > Steps.Length)
        {
            throw new ServerException(
                $"{path} has format {version}, from a newer Formwork; this one reads up to format "
                    + $"{Steps.Length}. Upgrade Formwork, or choose another folder with {ServerSettings.DataDir}."
            );
        }

        for (; version < Steps.Length; version++)
        {
            database.Execute(
                $"{Steps[version]} PRAGMA application_id = {ApplicationId}; PRAGMA user_version = {version + 1};"
            );
            if (version == LastWithSteps)
            {
                StepMigration.Apply(database);
            }
        }
    }

    /// <summary>The triggers that count a table's rows towards their owner's storage. Steps hold this text.</summary>
    private static string Charging(string table) =>
        $"""
            CREATE TRIGGER {table}_added AFTER INSERT ON {table} BEGIN
                INSERT INTO charges VALUES (new.owner, new.charge) ON CONFLICT DO UPDATE SET total = total + new.charge;
            END;
            CREATE TRIGGER {table}_changed AFTER UPDATE OF charge ON {table} BEGIN
                UPDATE charges SET total = total + new.charge - old.charge WHERE owner = new.owner;
            END;
            CREATE TRIGGER {table}_removed AFTER DELETE ON {table} BEGIN
                UPDATE charges SET total = total - old.charge WHERE owner = old.owner;
            END;
            """;
}
