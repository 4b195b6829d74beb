-- A ledger as format 1 wrote it. Later versions must go on reading it, so this file never changes.
PRAGMA application_id = 1182221688;
PRAGMA user_version = 1;
CREATE TABLE formwork_job (name TEXT PRIMARY KEY, value TEXT NOT NULL);
INSERT INTO formwork_job VALUES('schema','{"type":"object","properties":{"said":{"type":"string"}}}');
INSERT INTO formwork_job VALUES('--dialect','Automatic');
INSERT INTO formwork_job VALUES('--key-order','Relaxed');
INSERT INTO formwork_job VALUES('instruction','Extract the details from the text.');
INSERT INTO formwork_job VALUES('set of examples','[]');
INSERT INTO formwork_job VALUES('model','fake');
INSERT INTO formwork_job VALUES('--text-field','');
INSERT INTO formwork_job VALUES('--explain','off');
INSERT INTO formwork_job VALUES('--max-tokens','');
INSERT INTO formwork_job VALUES('--think','');
INSERT INTO formwork_job VALUES('--temperature','0');
INSERT INTO formwork_job VALUES('--top-k','');
INSERT INTO formwork_job VALUES('--top-p','');
INSERT INTO formwork_job VALUES('--seed','');
INSERT INTO formwork_job VALUES('--presence-penalty','');
INSERT INTO formwork_job VALUES('--frequency-penalty','');
INSERT INTO formwork_job VALUES('shard','1/1');
INSERT INTO formwork_job VALUES('state','finished');
CREATE TABLE formwork_rows (
  row_id INTEGER PRIMARY KEY AUTOINCREMENT, origin TEXT NOT NULL, key TEXT NOT NULL, hash TEXT NOT NULL, source TEXT NOT NULL, id TEXT NOT NULL,
  data TEXT, error TEXT, warnings TEXT, fields TEXT, text TEXT, UNIQUE (origin, key));
INSERT INTO formwork_rows VALUES(1,'t.csv','"1"','7692c3ad3540bb803c020b3aee66cd88','t.csv','"1"','{"said":"one"}',NULL,NULL,NULL,NULL);
DELETE FROM sqlite_sequence;
INSERT INTO sqlite_sequence VALUES('formwork_rows',1);
