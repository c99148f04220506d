import { blobValue } from "@duckdb/node-api";
import { messageOf, PortholeError } from "../../errors";
import { cut, quote } from "../../words";
import { type Cell, type Database, openReadOnly, prepare } from "../sqlite";
import type { Value } from "../types";
import { listNames, notAQuery, wrongParameterCount } from "./failures";
import { firstRowToRead, markedPage } from "./marks";
import type { Input, MarkedPage } from "./messages";
import { toValue } from "./values";
import { versionOf } from "./version";

const comments = /--[^\n]*|\/\*[^]*?(?:\*\/|$)/;
const quoted = /'[^']*'|"[^"]*"|`[^`]*`|\[[^\]]*\]/;
const opaque = new RegExp(`${comments.source}|(${quoted.source})`, "g");

/** Runs one query in SQLite itself, so that its dialect, views and indexes all apply. */
export async function querySqlite(request: Input<"sqlite">): Promise<MarkedPage> {
  const { sql, path, label } = request;
  const code = sql.replace(opaque, (_, text?: string) => (text ? " x " : " "));
  // A read-only connection still runs ATTACH, VACUUM INTO and some pragmas.
  if (!/^\s*(select|with|values)\b[^;]*[;\s]*$/i.test(code)) {
    throw notAQuery(" For a table's columns: SELECT * FROM pragma_table_info('name').");
  }
  const version = await versionOf({ kind: "file", path, label, options: {} });
  const database = await openReadOnly(path, label);
  try {
    database.exec("PRAGMA query_only = ON; PRAGMA trusted_schema = OFF");
    const statement = prepare(database, sql);
    const columns = statement.columns().map(({ name, type }) => ({ name, type: type ?? "ANY" }));
    if (columns.length === 0) throw notAQuery();
    const values = statement.iterate(...parameters(code, request.params));
    function* rows(): Generator<Value[], undefined> {
      let skip = firstRowToRead(request);
      for (const row of values) if (skip-- <= 0) yield row.map(fromCell);
    }
    const notes = request.params.some((each) => typeof each === "string" && /^-?[\d.]+$/.test(each))
      ? ["Parameters were bound as text. To compare one with a computed number, write ? + 0."]
      : [];
    return markedPage(request, version.id, { columns, notes }, rows());
  } catch (error) {
    throw error instanceof PortholeError ? error : explain(database, request, messageOf(error));
  } finally {
    database.close();
  }
}

/** SQLite would take a missing parameter for NULL, and `$1` for a name. */
function parameters(code: string, params: readonly Value[]): unknown[] {
  const values = params.map((value) =>
    typeof value === "boolean" || Number.isSafeInteger(value) ? BigInt(value ?? 0) : value,
  );
  const marks = [...code.matchAll(/\?\d*|(?<!\w)[$:@]\w+/g)].map(([mark]) => mark);
  const numbers = marks.map((mark) => Number(mark.slice(1)));
  const numbered = marks.length > 0 && numbers.every((number) => number > 0);
  if (!numbered && marks.some((mark) => mark !== "?")) {
    throw new PortholeError("invalid", "Write every parameter as ?, or every one as $1, $2, ….");
  }
  const wanted = numbered ? Math.max(...numbers) : marks.length;
  if (wanted !== params.length) throw wrongParameterCount(wanted, params.length);
  if (!numbered) return values;
  return [Object.fromEntries(marks.map((mark) => [mark, values[Number(mark.slice(1)) - 1]]))];
}

function fromCell(cell: Cell): Value {
  return toValue(cell instanceof Uint8Array ? blobValue(cell) : cell);
}

function explain(database: Database, { sql, label }: Input<"sqlite">, message: string) {
  if (message.includes("readonly")) return notAQuery();
  const lines = [`SQLite cannot run this on ${quote(label)}: ${cut(message, 2000)}.`];
  const names = (query: string, ...values: string[]) =>
    [...prepare(database, query).iterate(...values)].map(([name]) => String(name));
  if (/^no such (table|column)/.test(message)) {
    const tables = names("SELECT name FROM sqlite_schema WHERE type IN ('table', 'view')");
    const used = tables.filter((table) => sql.toLowerCase().includes(table.toLowerCase()));
    if (message.startsWith("no such table")) lines.push(listNames("Its tables", tables));
    else {
      for (const table of used.slice(0, 10)) {
        const columns = names("SELECT name FROM pragma_table_info(?)", table);
        lines.push(listNames(`Columns of ${table}`, columns));
      }
    }
  }
  return new PortholeError("invalid", lines.join("\n"));
}
