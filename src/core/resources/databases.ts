import { completeFrom } from "../completion";
import type { Context } from "../context";
import { decode } from "../data/databases/address";
import type { Database } from "../data/databases/database";
import { PortholeError } from "../errors";
import { limits } from "../limits";
import { formatBytes, quote } from "../words";
import type { ResourceProvider } from "./provider";

const mimeType = "application/json";
const completionMilliseconds = 3000;

const templates = [
  {
    uriTemplate: "db://{connection}/{table}",
    name: "Table schema",
    description: "A database table's columns and keys.",
  },
  {
    uriTemplate: "db://{connection}/{table}/{key}",
    name: "Table row",
    description: "One row, by its primary key. Commas separate the parts of a composite key.",
  },
];

const databasesOf = (context: Context) => context.services.connections.list(context);

/** Tables and rows. Listing opens no connection, so no server can hold it up. */
export const databaseResources: ResourceProvider = {
  scheme: "db",

  list: (context) =>
    Promise.resolve(
      databasesOf(context).map(({ name, kind }) => ({
        uri: `db://${name}`,
        name,
        description: `The tables of a ${kind === "postgres" ? "PostgreSQL" : "MySQL"} connection.`,
        mimeType,
      })),
    ),

  templates: (context) => (databasesOf(context).length > 0 ? templates : []),

  async read(context, uri) {
    const text = JSON.stringify(await contentOf(context, uri), null, 2);
    if (Buffer.byteLength(text) <= limits.resourceBytes) return { uri, mimeType, text };
    throw new PortholeError(
      "limit",
      `${quote(uri)} is over the limit of ${formatBytes(limits.resourceBytes)}. Select part of it with query_data.`,
    );
  },

  async complete(context, _template, { argument, value, known }) {
    const databases = databasesOf(context);
    const names = databases.map(({ name }) => name);
    if (argument === "connection") return completeFrom(names, value);
    const wanted = known?.connection || (names.length === 1 && names[0]);
    const database = databases.find(({ name }) => name === wanted);
    const signal = AbortSignal.any([context.signal, AbortSignal.timeout(completionMilliseconds)]);
    let candidates: string[] = [];
    try {
      if (database && argument === "table")
        candidates = (await database.overview({ ...context, signal })).tables;
      if (database && argument === "key" && known?.table)
        candidates = (await database.keys({ ...context, signal }, known.table)).map(joinKey);
    } catch (error) {
      // Reading the resource says what is wrong.
      if (!(error instanceof PortholeError) && !signal.aborted) throw error;
    }
    return completeFrom(candidates, value);
  },

  subscribe: () =>
    Promise.reject(
      new PortholeError("invalid", "A database reports no changes. Read the resource again."),
    ),
};

function contentOf(context: Context, uri: string): Promise<unknown> {
  const [, name = "", table, key] = /^db:\/\/([^/]*)(?:\/([^/]*)(?:\/(.*))?)?$/is.exec(uri) ?? [];
  const database = findDatabase(context, decode(name));
  if (!table) return database.overview(context);
  if (!key) return database.describe(context, decode(table));
  return database.row(context, decode(table), (columns) => splitKey(key, columns));
}

function findDatabase(context: Context, name: string): Database {
  const databases = databasesOf(context);
  const database = databases.find((each) => each.name === name.toLowerCase());
  if (database) return database;
  const advice =
    databases.length > 0
      ? `The connections are ${databases.map((each) => each.name).join(", ")}.`
      : "Add one with the command Porthole: Add Database Connection.";
  throw new PortholeError("not_found", `There is no connection ${quote(name)}. ${advice}`);
}

/** A client that fills in the template encodes the separators too, and each part once more. */
function splitKey(key: string, columns: readonly string[]): string[] {
  if (columns.length === 1) return [decode(key)];
  const parts = (key.includes(",") ? key : decode(key)).split(",").map(decode);
  if (parts.length === columns.length) return parts;
  throw new PortholeError(
    "invalid",
    `Give the key as ${columns.join(",")}. Write a comma inside a value as %2C.`,
  );
}

function joinKey(parts: string[]): string {
  const escape = (part: string) => part.replace(/[%,]/g, encodeURIComponent);
  return (parts.length === 1 ? parts : parts.map(escape)).join(",");
}
