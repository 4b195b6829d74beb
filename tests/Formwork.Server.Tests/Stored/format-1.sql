PRAGMA application_id = 1182233462;
PRAGMA user_version = 1;
BEGIN TRANSACTION;
CREATE TABLE charges (owner TEXT PRIMARY KEY, total INTEGER NOT NULL) STRICT;
INSERT INTO "charges" VALUES('850f1c25e9345c3f6374d443220be7784140d49e7a940c9cabba0323308c3b66',12482);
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
INSERT INTO "files" VALUES(1,'850f1c25e9345c3f6374d443220be7784140d49e7a940c9cabba0323308c3b66','notes','btp7a788ady6sdyfijpm1axf','Notes','text/plain',16,16,'l7UVPpgLPDLM/OgzXcULxFlNOwzaXkt3LVtjIRnO/bM=',1797849482336,1798022282336,4112);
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
INSERT INTO "interactions" VALUES('4zpx7qn6kde8hldrv9ziqsym','850f1c25e9345c3f6374d443220be7784140d49e7a940c9cabba0323308c3b66',NULL,'hb6r0h1ujt3p7c5s8zipk3do','sample','completed',NULL,50,2,1797849482459,1797849482614,1802601482710,4188,'[{"type":"user_input","text":"What does Zoë keep?"}]','[{"type":"model_output","text":"bees"}]');
INSERT INTO "interactions" VALUES('eq74kaibjle5as46guci7rip','850f1c25e9345c3f6374d443220be7784140d49e7a940c9cabba0323308c3b66','4zpx7qn6kde8hldrv9ziqsym','hb6r0h1ujt3p7c5s8zipk3do','sample','completed',NULL,63,3,1797849482708,1797849482719,1802601482710,4182,'[{"type":"user_input","text":"And what not?"}]','[{"type":"model_output","text":"wasps"}]');
CREATE INDEX files_by_owner ON files (owner, position);
CREATE INDEX files_by_expiry ON files (expires);
CREATE INDEX interactions_by_expiry ON interactions (expires);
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
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('files',1);
COMMIT;
