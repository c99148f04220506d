import { PortholeError } from "../../errors";
import type { QueryPage, Value } from "../types";
import type { MarkedPage, PageRequest } from "./messages";
import { fillPage } from "./page";
import { digest } from "./version";

/** A later page starts one row early, to see that the result still runs as it did. */
export function firstRowToRead({ offset }: PageRequest): number {
  return Math.max(0, offset - 1);
}

/** Makes a page of `rows`, which start at `firstRowToRead`. */
export function markedPage(
  request: PageRequest,
  version: string,
  heading: Pick<QueryPage, "columns" | "notes">,
  rows: Generator<readonly Value[], undefined>,
): MarkedPage {
  const markOf = (row?: readonly Value[]) => digest(JSON.stringify([version, row])).slice(0, 12);
  if (request.offset > 0 && markOf(rows.next().value) !== request.mark) {
    throw new PortholeError(
      "conflict",
      "The result has changed since the last page: the data was edited, or the query uses chance or the clock. Call again without the cursor.",
    );
  }
  const page = fillPage(heading, rows);
  return { ...page, mark: markOf(page.rows.at(-1)) };
}
