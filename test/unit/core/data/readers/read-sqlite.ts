// Run by formats.test.ts on a Node of its choice, as not every Node has node:sqlite.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { listTables } from "../../../../../src/core/data/readers";
import { readFile, readSource } from "./read";

const path = join(process.argv[2], "t.db");
const source = { kind: "file", label: "t.db", path, options: {} };
const sqlite = await import("node:sqlite").catch(() => undefined);
const message = (error) => error.message;

if (sqlite) {
  const database = new sqlite.DatabaseSync(path);
  database.exec(`PRAGMA journal_mode = WAL;
    CREATE TABLE "a b" (id INTEGER, r REAL, d TEXT, s TEXT, b BLOB, mixed);
    INSERT INTO "a b" VALUES (9007199254740993, 0.1, '2024-01-02', '007', x'41', 1),
      (1, 2, NULL, '', NULL, 'x');
    CREATE VIEW v AS SELECT count(*) AS n FROM "a b"`);
  database.close();
  const before = readFileSync(path);
  const result = {
    tables: await listTables(source),
    table: await readSource({ ...source, table: "a b" }),
    view: await readSource({ ...source, table: "v" }),
    unnamed: await readSource(source).catch(message),
    truncated: await readFile("t.db", before.subarray(0, 200)).catch(message),
    isUnchanged: before.equals(readFileSync(path)),
  };
  console.log(JSON.stringify(result));
} else {
  writeFileSync(path, "SQLite format 3\0");
  console.log(JSON.stringify({ unnamed: await readSource(source).catch(message) }));
}
