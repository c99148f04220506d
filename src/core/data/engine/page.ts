import { PortholeError } from "../../errors";
import { limits } from "../../limits";
import { pageCharacters } from "../../paging";
import { formatNumber } from "../../words";
import { formatRows } from "../format";
import type { QueryPage, Value } from "../types";

/** Takes rows while they fit one result in either format. The first is always taken. */
export function fillPage(
  { columns, notes }: Pick<QueryPage, "columns" | "notes">,
  candidates: Iterable<readonly Value[]>,
): QueryPage {
  const rows: (readonly Value[])[] = [];
  let room = pageCharacters - JSON.stringify([columns, notes]).length - 8 * notes.length;
  for (const row of candidates) {
    if (rows.length === limits.queryRows) return { columns, rows, more: true, notes };
    const size = sizeOf(row);
    room -= size + 1;
    if (room < 0 && rows.length > 0) return { columns, rows, more: true, notes };
    if (size > limits.rowCharacters) throw rowTooLong(limits.rowCharacters);
    rows.push(row);
  }
  return { columns, rows, more: false, notes };
}

function sizeOf(row: readonly Value[]): number {
  const least = row.reduce<number>((sum, value) => sum + String(value).length, 0);
  if (least > limits.rowCharacters) return least;
  return Math.max(JSON.stringify(row).length, formatRows([], [row]).join("").length);
}

export function rowTooLong(limit: number, advice = ""): PortholeError {
  return new PortholeError(
    "limit",
    `One row is over the limit of ${formatNumber(limit)} characters. Select fewer columns, or shorten long values with substr().${advice}`,
  );
}
