import type { Context } from "../../context";
import type { QueryPage, QueryRequest, TableSource, Value } from "../types";
import type { TableSchema } from "./driver";

export type Caller = Pick<Context, "signal" | "progress">;

/** A named PostgreSQL or MySQL connection. No result, error or log line holds its password. */
export interface Database {
  readonly name: string;
  readonly kind: "postgres" | "mysql";
  /** `notes` warns when the role could do more than read. */
  overview(caller: Caller): Promise<{ databases: string[]; tables: string[]; notes: string[] }>;
  /** One read-only statement, run in the database and streamed through a cursor. */
  query(caller: Caller, request: QueryRequest): Promise<QueryPage>;
  describe(caller: Caller, table: string): Promise<TableSchema>;
  /** `key` gives a value for each column of the primary key. */
  row(
    caller: Caller,
    table: string,
    key: (columns: readonly string[]) => readonly string[],
  ): Promise<Record<string, Value>>;
  /** The first 1,000 primary keys. */
  keys(caller: Caller, table: string): Promise<string[][]>;
  /** Streams a table to a private file, which lasts until `use` settles. `notes` says if it was cut. */
  withExport<T>(
    context: Context,
    table: string,
    use: (source: TableSource, notes: string[]) => Promise<T>,
  ): Promise<T>;
}
