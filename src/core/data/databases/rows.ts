import { PortholeError } from "../../errors";
import { quote } from "../../words";
import type { Value } from "../types";
import type { Table } from "./driver";
import type { Link } from "./link";
import { sqlName } from "./tables";

/** One row by its primary key, whose values are bound and never part of the SQL. */
export async function readRow(
  { driver: { catalog }, select }: Link,
  table: Table,
  key: (columns: readonly string[]) => readonly string[],
): Promise<Record<string, Value>> {
  const { columns, primaryKey } = await catalog.describe(select, table);
  if (primaryKey.length === 0)
    throw new PortholeError("invalid", `${table.label} has no primary key. Use query_data.`);
  const values = key(primaryKey);
  const missing = new PortholeError(
    "not_found",
    `${table.label} has no row whose ${primaryKey.join(",")} is ${quote(values.join(","))}. Find keys with query_data.`,
  );
  const conditions = primaryKey.map((name, index) => {
    const column = columns.find((each) => each.name === name);
    const parameter = column && catalog.parameter(column, values[index] ?? "", index + 1);
    if (!parameter) throw missing;
    return `${catalog.quote(name)} = ${parameter}`;
  });
  const names = columns.map(({ name }) => catalog.quote(name)).join(", ");
  const [row] = await select(
    `SELECT ${names} FROM ${sqlName(catalog, table)} WHERE ${conditions.join(" AND ")} LIMIT 1`,
    values,
  );
  if (!row) throw missing;
  return Object.fromEntries(columns.map(({ name }, index) => [name, row[index] ?? null]));
}

export async function readKeys(
  { driver: { catalog }, select }: Link,
  table: Table,
): Promise<string[][]> {
  const { primaryKey } = await catalog.describe(select, table);
  if (primaryKey.length === 0) return [];
  const names = primaryKey.map((name) => catalog.quote(name)).join(", ");
  const rows = await select(
    `SELECT ${names} FROM ${sqlName(catalog, table)} ORDER BY ${names} LIMIT 1000`,
  );
  return rows.map((row) => row.map(String));
}
