import { mkdir } from "node:fs/promises";
import { availableParallelism } from "node:os";
import path from "node:path";
import { type DuckDBConnection, DuckDBInstance } from "@duckdb/node-api";
import { MIB } from "../../limits";
import { profileTable } from "../profile/profile";
import { listTables } from "../readers";
import { literal } from "../sql";
import type { FromChild, Input, Jobs } from "./messages";
import { runQuery } from "./query";
import { findReferences } from "./references";
import { querySqlite } from "./sqlite";
import { LoadedTables, tableName } from "./tables";

/** The rest of the process's memory is for Node and for what DuckDB does not count. */
const duckdbShare = 0.6;
const bytesPerThread = 256 * MIB;

/** The data process's side of each job. */
export class DataJobs implements Jobs {
  private constructor(
    private readonly connection: DuckDBConnection,
    private readonly loaded: LoadedTables,
    private readonly send: (message: FromChild) => void,
  ) {}

  static async open(folder: string, memory: number, send: (message: FromChild) => void) {
    const scratch = path.join(folder, "scratch");
    await mkdir(scratch);
    const threads = Math.min(availableParallelism(), Math.ceil(memory / bytesPerThread));
    const instance = await DuckDBInstance.create(":memory:", {
      autoinstall_known_extensions: "false",
      autoload_known_extensions: "false",
      memory_limit: `${Math.round((memory * duckdbShare) / MIB)}MiB`,
      temp_directory: path.join(folder, "spill"),
      threads: String(threads),
    });
    const connection = await instance.connect();
    // SQL can open files only in the scratch folder, which is empty while a user's query runs.
    await connection.run(`
      SET GLOBAL TimeZone = 'UTC';
      SET GLOBAL Calendar = 'gregorian';
      SET enable_external_file_cache = false;
      SET allowed_directories = [${literal(scratch)}];
      SET enable_external_access = false;
      SET allowed_configs = ['threads'];
      SET lock_configuration = true`);
    const progress = (message: string) => send({ type: "progress", message });
    return new DataJobs(connection, new LoadedTables(instance, scratch, progress), send);
  }

  references({ sql }: Input<"references">) {
    this.send({ type: "running" });
    return findReferences(this.connection, sql);
  }

  async query(request: Input<"query">) {
    try {
      const tables = [];
      for (const named of request.tables) {
        const table = await this.loaded.get(request.client, named.source);
        tables.push({ ...named, ...table, view: await this.loaded.view(table, named.alias) });
      }
      this.send({ type: "progress", message: "Running the query" });
      this.send({ type: "running" });
      return await runQuery(this.connection, request, tables);
    } finally {
      await this.loaded.trim();
    }
  }

  sqlite(request: Input<"sqlite">) {
    this.send({ type: "progress", message: "Running the query" });
    this.send({ type: "running" });
    return querySqlite(request);
  }

  tables({ source }: Input<"tables">) {
    return listTables(source);
  }

  async profile({ client, source }: Input<"profile">) {
    try {
      const table = await this.loaded.get(client, source);
      const profile = (table.profile ??= await this.loaded.inSchema(table.schema, (connection) =>
        profileTable(connection, tableName, (message) => this.send({ type: "progress", message })),
      ));
      return { ...profile, notes: [...table.notes, ...profile.notes] };
    } finally {
      await this.loaded.trim();
    }
  }

  interrupt(): void {
    this.connection.interrupt();
    this.loaded.interrupt();
  }
}
