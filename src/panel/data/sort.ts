import type { Value } from "../../core/data/types";
import { exactOf, timeOf, type Exact, type Kind, type Row } from "./values";

export interface Order {
  column: number;
  direction: "ascending" | "descending";
}

/** A press on a header goes from ascending to descending, and back to the query's own order. */
export function nextOrder(order: Order | undefined, column: number): Order | undefined {
  if (order?.column !== column) return { column, direction: "ascending" };
  return order.direction === "ascending" ? { column, direction: "descending" } : undefined;
}

const collator = new Intl.Collator("en", { numeric: true });

/** Stable, with NULL last in both directions. */
export function sortRows(rows: readonly Row[], kinds: Kind[], order?: Order): readonly Row[] {
  if (!order) return rows;
  const { column, direction } = order;
  const sign = direction === "ascending" ? 1 : -1;
  const keyed = rows.map((row) => {
    const value = row[column] ?? null;
    return { row, value, exact: keyOf(value, kinds[column]) };
  });
  keyed.sort((first, second) => {
    if (first.value === null || second.value === null) {
      return Number(first.value === null) - Number(second.value === null);
    }
    if (first.exact && second.exact) {
      const byValue = compareExact(first.exact, second.exact);
      if (byValue !== 0 || kinds[column] === "number") return sign * byValue;
      // A timestamp can be finer than a millisecond.
      return sign * compareCodes(String(first.value), String(second.value));
    }
    // What is no number in a column of numbers, such as NaN, is greater than any.
    const byKind = Number(!first.exact) - Number(!second.exact);
    return sign * (byKind || collator.compare(String(first.value), String(second.value)));
  });
  return keyed.map(({ row }) => row);
}

function keyOf(value: Value, kind: Kind | undefined): Exact | undefined {
  if (kind === "date") return exactOf(timeOf(value));
  return kind === "number" ? exactOf(value) : undefined;
}

function compareExact(first: Exact, second: Exact): number {
  if (first.sign !== second.sign) return first.sign - second.sign;
  const bySize = first.exponent - second.exponent || compareCodes(first.digits, second.digits);
  return first.sign * bySize;
}

function compareCodes(first: string, second: string): number {
  return Number(first > second) - Number(first < second);
}
