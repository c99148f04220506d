import type { DuckDBConnection } from "@duckdb/node-api";

/** What a reader works with, inside the data process. Only Porthole's own SQL runs on it. */
export interface LoadSession {
  readonly connection: DuckDBConnection;
  /** A private folder that SQL can read, emptied after the load. */
  readonly scratch: string;
  /** A name under which SQL can read a file outside `scratch`. It holds no glob characters. */
  expose(file: string): Promise<string>;
  progress(message: string): void;
}
