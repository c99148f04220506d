import type { ErrorKind } from "../../errors";
import type { Profile, QueryPage, TableSource, Value } from "../types";

/** A place where a query names a table that it does not define itself. */
export interface Reference {
  /** The parts of the name: `"book.xlsx".Costs` has two. */
  readonly parts: readonly string[];
  /** The span of the query's text that names it. */
  readonly start: number;
  readonly end: number;
}

export interface NamedTable extends Reference {
  readonly source: TableSource;
  /** What the query calls it where it gives no alias. */
  readonly alias: string;
}

export interface PageRequest {
  readonly sql: string;
  readonly params: readonly Value[];
  readonly offset: number;
  /** The mark of the page before. */
  readonly mark?: string;
}

export interface MarkedPage extends QueryPage {
  /** A digest of the data's version and the last row, by which the next page knows it follows on. */
  readonly mark?: string;
}

/** What the data process can do. Every source has passed the policy. */
export interface Jobs {
  references(input: { sql: string }): Promise<Reference[]>;
  query(input: PageRequest & { client: string; tables: NamedTable[] }): Promise<MarkedPage>;
  sqlite(input: PageRequest & { path: string; label: string }): Promise<MarkedPage>;
  tables(input: { source: TableSource }): Promise<string[]>;
  profile(input: { client: string; source: TableSource }): Promise<Profile>;
}

export type Input<Name extends keyof Jobs> = Parameters<Jobs[Name]>[0];
export type Result<Name extends keyof Jobs> = Awaited<ReturnType<Jobs[Name]>>;

export type ToChild = { type: "job"; name: keyof Jobs; input: unknown } | { type: "interrupt" };

export type FromChild =
  | { type: "progress"; message: string }
  /** The user's SQL starts here, and with it the time limit. */
  | { type: "running" }
  | { type: "done"; result: unknown }
  /** Without a kind, the error was unforeseen. */
  | { type: "failed"; kind?: ErrorKind; message: string };

/** The last words of a process that passed its memory limit. */
export const outOfMemory = "porthole: out of memory";
