import { PortholeError } from "../../errors";
import { formatNumber, quote } from "../../words";
import type { Catalog, Select, Table } from "./driver";
import type { Token } from "./tokens";

/** Finds a table by its name as listed, bare or with its schema; in another case only if unique. */
export function findTable(catalog: Catalog, tables: readonly Table[], wanted: string): Table {
  const spellings = ({ schema, name, label }: Table) => [
    label,
    name,
    `${schema}.${name}`,
    `${schema}.${catalog.quote(name)}`,
    `${catalog.quote(schema)}.${catalog.quote(name)}`,
  ];
  const lower = wanted.toLowerCase();
  const tests: ((table: Table) => boolean)[] = [
    (table) => table.label === wanted,
    (table) => table.label === catalog.quote(wanted),
    (table) => spellings(table).includes(wanted),
    (table) => spellings(table).some((spelling) => spelling.toLowerCase() === lower),
  ];
  for (const test of tests) {
    const [match, ...others] = tables.filter(test);
    if (!match) continue;
    if (others.length === 0) return match;
    const labels = listOf([match, ...others].map((table) => table.label));
    throw new PortholeError("invalid", `${quote(wanted)} could be ${labels}. Use one of these.`);
  }
  const message = `There is no table ${quote(wanted)}. ${tableAdvice(tables, [lower])}`;
  throw new PortholeError("not_found", message);
}

/** The names that a statement with a wrong one could have used. */
export async function nameAdvice(
  catalog: Catalog,
  select: Select,
  fault: "table" | "column",
  tokens: readonly Token[],
): Promise<string> {
  const names = tokens
    .filter(({ kind }) => kind === "word" || kind === "name")
    .map(({ text }) => text.toLowerCase());
  const tables = await catalog.tables(select);
  if (fault === "table") return tableAdvice(tables, names);
  const sentences = [];
  for (const table of tables.filter(({ name }) => names.includes(name.toLowerCase())).slice(0, 8)) {
    const { columns } = await catalog.describe(select, table);
    const labels = columns.map(({ name }) =>
      /^[a-z_][a-z\d_]*$/.test(name) ? name : catalog.quote(name),
    );
    sentences.push(`The columns of ${table.label} are ${listOf(labels, 100)}.`);
  }
  return sentences.join(" ");
}

/** Those that start like a name in the request come first, for a list that is too long to show. */
function tableAdvice(tables: readonly Table[], names: readonly string[]): string {
  if (tables.length === 0) return "This role can read no table.";
  const starts = new Set(names.map((name) => name.slice(0, 4)));
  const rank = ({ name }: Table) => (starts.has(name.toLowerCase().slice(0, 4)) ? 0 : 1);
  const sorted = [...tables].sort((first, second) => rank(first) - rank(second));
  return `The tables are ${listOf(sorted.map((table) => table.label))}.`;
}

export function listOf(names: readonly string[], most = 50): string {
  const rest = names.length > most ? ` and ${formatNumber(names.length - most)} more` : "";
  return names.slice(0, most).join(", ") + rest;
}

export function sqlName(catalog: Catalog, { schema, name }: Table): string {
  return `${catalog.quote(schema)}.${catalog.quote(name)}`;
}
