import { codeOf, messageOf, PortholeError } from "../../errors";
import { identifier } from "../sql";
import { type Cell, type Database, openReadOnly, prepare } from "../sqlite";
import { showAll, uniqueNames } from "./names";
import { keptAsText, type Reading } from "./reading";
import { Spool } from "./spool";
import { createTyped, findPart, type Load } from "./table";

export function listSqliteTables(label: string, path: string): Promise<string[]> {
  return withDatabase(label, path, tablesOf);
}

export async function loadSqlite(load: Load, path: string): Promise<string[]> {
  const spool = new Spool(load.session.scratch);
  const columns = await withDatabase(load.label, path, (database) => {
    const table = chooseTable(load, tablesOf(database));
    const found = database
      .prepare("SELECT name FROM pragma_table_xinfo(?) WHERE hidden <> 1")
      .all(table)
      .map(({ name }) => ({ name, kinds: new Set<string>() }));
    const list = found.map(({ name }, at) => `${identifier(name)} AS c${at}`);
    const statement = prepare(database, `SELECT ${list.join()} FROM ${identifier(table)}`);
    for (const row of statement.iterate()) {
      spool.add(row.map((value, at) => textOf(value, found[at]?.kinds)));
    }
    return found;
  });
  const { names, notes } = uniqueNames(columns.map(({ name }) => name));
  const hints = { strings: true, dateOrder: load.options.date_order };
  const typed = columns.map(({ kinds }, index) => ({
    name: names[index] ?? "",
    index,
    hints: kinds.size > 1 ? { ...hints, strings: false } : hints,
    reading: readingOf(kinds),
  }));
  return [...notes, ...(await createTyped(load, spool.rows(typed.length), typed, spool.sample))];
}

function textOf(value: Cell, kinds?: Set<string>): string | null {
  if (value === null) return null;
  if (value instanceof Uint8Array) {
    kinds?.add("blob");
    return Buffer.from(value).toString("hex");
  }
  const isLong = typeof value === "bigint" && !Number.isSafeInteger(Number(value));
  kinds?.add(isLong ? "long" : typeof value);
  return String(value);
}

/** SQLite types each value, not each column, so the values decide. Text is left to be guessed. */
function readingOf(kinds: ReadonlySet<string>): Reading | undefined {
  const only = (...allowed: string[]) =>
    kinds.size > 0 && [...kinds].every((kind) => allowed.includes(kind));
  if (only("bigint", "long")) return { convert: (value) => `${value}::BIGINT` };
  if (only("bigint", "number")) return { convert: (value) => `${value}::DOUBLE` };
  if (only("blob")) return { convert: (value) => `unhex(${value})` };
  return kinds.has("blob")
    ? keptAsText("it mixes blobs, shown in hex, with other values")
    : undefined;
}

function tablesOf(database: Database): string[] {
  return database
    .prepare(
      `SELECT name FROM sqlite_schema WHERE type IN ('table', 'view')
        AND substr(name, 1, 7) <> 'sqlite_' ORDER BY name`,
    )
    .all()
    .map(({ name }) => name);
}

function chooseTable(load: Load, tables: readonly string[]): string {
  if (load.part !== undefined) return findPart(load, tables, "table");
  const [first, second] = tables;
  if (first === undefined) throw new PortholeError("invalid", `${load.label} has no tables.`);
  if (second === undefined) return first;
  throw new PortholeError(
    "invalid",
    `${load.label} has several tables. Name one of ${showAll(tables, 50)}.`,
  );
}

async function withDatabase<T>(
  label: string,
  path: string,
  use: (database: Database) => T,
): Promise<T> {
  const database = await openReadOnly(path, label);
  try {
    return use(database);
  } catch (error) {
    if (error instanceof PortholeError || codeOf(error) !== "ERR_SQLITE_ERROR") throw error;
    const cause = messageOf(error);
    const step = /locked|busy/.test(cause)
      ? "Try again when the program that writes it is done."
      : "It may be truncated or damaged.";
    throw new PortholeError("invalid", `SQLite cannot read ${label}: ${cause}. ${step}`);
  } finally {
    database.close();
  }
}
