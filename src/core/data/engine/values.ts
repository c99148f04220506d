import {
  DuckDBArrayValue,
  DuckDBListValue,
  DuckDBMapValue,
  DuckDBStructValue,
  DuckDBTimestampTZValue,
  DuckDBUnionValue,
  type DuckDBValue,
} from "@duckdb/node-api";
import type { Value } from "../types";

// Instants are shown in UTC, not at whatever offset this machine has today.
DuckDBTimestampTZValue.timezoneOffsetInMinutes = 0;

/** Decimals, dates and what a number cannot hold are DuckDB's own text; nested values are JSON. */
export function toValue(value: DuckDBValue): Value {
  const plain = toPlain(value);
  return typeof plain === "object" && plain !== null ? JSON.stringify(plain) : plain;
}

function toPlain(value: DuckDBValue): Value | object {
  if (typeof value === "bigint") {
    return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  }
  if (typeof value === "number") return Number.isFinite(value) ? value : String(value);
  if (value === null || typeof value !== "object") return value;
  if (value instanceof DuckDBUnionValue) return toPlain(value.value);
  if (value instanceof DuckDBListValue || value instanceof DuckDBArrayValue) {
    return value.items.map(toPlain);
  }
  if (value instanceof DuckDBStructValue) {
    return Object.fromEntries(
      Object.entries(value.entries).map(([name, each]) => [name, toPlain(each)]),
    );
  }
  if (value instanceof DuckDBMapValue) {
    return Object.fromEntries(
      value.entries.map((entry) => [String(toValue(entry.key)), toPlain(entry.value)]),
    );
  }
  return value.toString();
}
