import assert from "node:assert/strict";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { DuckDBInstance } from "@duckdb/node-api";
import { loadTable } from "../../../../../src/core/data/readers";

let instance;

export async function inFolder(use) {
  const folder = await mkdtemp(join(tmpdir(), "porthole-readers-"));
  try {
    return await use(folder);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/** Loads a source, and returns its table with every value as text. */
export async function readSource(source, query = "FROM t") {
  instance ??= await DuckDBInstance.create();
  const connection = await instance.connect();
  let exposed = false;
  const messages = [];
  try {
    return await inFolder(async (scratch) => {
      const expose = async (file) => ((exposed = true), file);
      const session = { connection, scratch, expose, progress: (text) => messages.push(text) };
      await connection.run("SET TimeZone = 'UTC'");
      const notes = await loadTable(session, { options: {}, ...source }, 'a "table"');
      const t = 'WITH t AS (FROM "a ""table""")';
      const shape = (
        await connection.runAndReadAll(`${t} FROM (DESCRIBE "a ""table""")`)
      ).getRows();
      const rows = await connection.runAndReadAll(
        `${t} SELECT COLUMNS(*)::VARCHAR FROM (${query})`,
      );
      return {
        names: shape.map(([name]) => name),
        types: shape.map(([, type]) => type),
        rows: rows.getRows(),
        notes,
        direct: exposed && !messages.some((text) => text.includes("row by row")),
      };
    });
  } finally {
    await connection.run('DROP TABLE IF EXISTS "a ""table"""');
    connection.closeSync();
  }
}

export function readFile(label, content, options = {}, query = undefined) {
  return inFolder(async (folder) => {
    const path = join(folder, "data");
    await writeFile(path, content);
    return readSource({ kind: "file", label, path, options }, query);
  });
}

/** `expected` is the names, then the rows, as `a|b / 1|∅`. With no `note`, there must be none. */
export function assertTable({ names, rows, notes }, expected, note = /^$/) {
  const lines = [names, ...rows].map((row) => row.map((value) => value ?? "∅").join("|"));
  assert.equal(lines.join(" / "), expected);
  assert.match(notes.join("\n"), note);
}
