import type { Context } from "../../context";
import type { QueryPage, QueryRequest, TableSource } from "../types";

/** A named PostgreSQL or MySQL connection. No result, error or log line holds its password. */
export interface Database {
  readonly name: string;
  readonly kind: "postgres" | "mysql";
  /** `notes` warns when the role could do more than read. */
  overview(context: Context): Promise<{ databases: string[]; tables: string[]; notes: string[] }>;
  /** One read-only statement, run in the database and streamed through a cursor. */
  query(context: Context, request: QueryRequest): Promise<QueryPage>;
  /** Streams a whole table to a private file, which lasts until `use` settles. */
  withExport<T>(
    context: Context,
    table: string,
    use: (source: TableSource, notes: string[]) => Promise<T>,
  ): Promise<T>;
}
