import type { QueryPage } from "../../core/data/types";
import { textIn, type Output } from "../result/output";

/** Each page runs the query again, and every row stays in the page's memory. */
export const mostRows = 20_000;
export const mostPages = 200;

/** The pages of one query that the panel holds. */
export interface Loaded extends QueryPage {
  /** Whether these are the query's first rows. */
  readonly fromStart: boolean;
  readonly pages: number;
  readonly cursor?: string;
}

/** With no cursor, the first page. */
export type FetchPage = (cursor: string | undefined, signal: AbortSignal) => Promise<Output>;

export function isComplete({ fromStart, more }: Loaded): boolean {
  return fromStart && !more;
}

export function isFull({ rows, pages }: Loaded): boolean {
  return rows.length >= mostRows || pages >= mostPages;
}

export function canLoad(loaded: Loaded): boolean {
  return !loaded.fromStart || (loaded.more && loaded.cursor !== undefined && !isFull(loaded));
}

/** Yields after each page, so that a failure or a stop loses nothing that has arrived. */
export async function* loadPages(start: Loaded, fetchPage: FetchPage, signal: AbortSignal) {
  let loaded = start;
  while (canLoad(loaded)) {
    const earlier = loaded.fromStart ? loaded : undefined;
    const output = await fetchPage(earlier?.cursor, signal);
    const { view, cursor } = output;
    if (output.isError) throw new Error(textIn(output));
    if (view?.kind !== "table" || JSON.stringify(view.columns) !== JSON.stringify(start.columns)) {
      throw new Error("The next page does not fit these columns. Run the query again.");
    }
    loaded = {
      ...view,
      rows: [...(earlier?.rows ?? []), ...view.rows],
      notes: [...new Set([...loaded.notes, ...view.notes])],
      fromStart: true,
      pages: (earlier?.pages ?? 0) + 1,
      cursor,
    };
    yield loaded;
  }
}
