import { once } from "node:events";
import type { Socket } from "node:net";
import pg from "pg";
import Cursor from "pg-cursor";
import type { Value } from "../types";
import { portOf } from "./address";
import { type Driver, type Fault, type Login, type Session, type Sink, toInteger } from "./driver";
import { catalog } from "./postgres-catalog";

const batchRows = 5000;
const cancelRequestCode = 80877102;

const faults: Record<string, Fault> = {
  "28P01": "password",
  "42P01": "table",
  "42703": "column",
  "25006": "write",
};

const engineTypes: Record<string, string> = {
  smallint: "BIGINT",
  integer: "BIGINT",
  bigint: "BIGINT",
  real: "DOUBLE",
  "double precision": "DOUBLE",
  numeric: "DECIMAL",
  boolean: "BOOLEAN",
  date: "DATE",
  "timestamp without time zone": "TIMESTAMP",
  "timestamp with time zone": "TIMESTAMPTZ",
};

const toFloat = (text: string) => (Number.isFinite(Number(text)) ? Number(text) : text);

/** Every other type stays as the server spells it. */
const parsers = new Map<number, (text: string) => Value>([
  [pg.types.builtins.BOOL, (text) => text === "t"],
  [pg.types.builtins.INT2, toInteger],
  [pg.types.builtins.INT4, toInteger],
  [pg.types.builtins.INT8, toInteger],
  [pg.types.builtins.FLOAT4, toFloat],
  [pg.types.builtins.FLOAT8, toFloat],
]);
const types = { getTypeParser: (id: number) => parsers.get(id) ?? String };

export const driver: Driver = {
  catalog,

  async open(socket, login) {
    const { address, password, tls } = login;
    const client = new pg.Client({
      stream: () => socket,
      host: address.host,
      port: portOf(address),
      user: address.user,
      database: address.database ?? address.user,
      // As a function, it keeps the library from sending PGPASSWORD or ~/.pgpass instead.
      password: () => {
        if (password) return password;
        throw Object.assign(new Error("The server asks for a password"), { code: "28P01" });
      },
      ssl: tls,
      application_name: "Porthole",
    });
    // The statement that a lost connection interrupts gets the error too.
    client.on("error", () => undefined);
    await client.connect();
    const session = new PostgresSession(client, login);
    await session.learnTypes();
    return session;
  },

  faultOf(error) {
    const code = error instanceof Error && "code" in error ? String(error.code) : "";
    const isStatement = error instanceof pg.DatabaseError && !/^(08(?!P01)|57P)/.test(code);
    return faults[code] ?? (isStatement ? "statement" : undefined);
  },
};

class PostgresSession implements Session {
  private readonly typeNames = new Map<number, string>();

  constructor(
    private readonly client: pg.Client,
    private readonly login: Login,
  ) {}

  async begin(milliseconds: number): Promise<void> {
    await this.client.query(`BEGIN READ ONLY;
      SET LOCAL statement_timeout = ${milliseconds};
      SET LOCAL standard_conforming_strings = on;
      SET LOCAL client_encoding = 'UTF8';
      SET LOCAL DateStyle = 'ISO';
      SET LOCAL extra_float_digits = 3;
      SET LOCAL synchronize_seqscans = off`);
  }

  /** A cursor speaks the extended protocol, in which the server takes one statement only. */
  async read(sql: string, params: readonly (string | null)[], sink: Sink): Promise<boolean> {
    const cursor = this.client.query(
      new Cursor<Value[]>(sql, [...params], { rowMode: "array", types }),
    );
    const state = { left: sink.most ?? Infinity, wanted: true, fields: [] as pg.FieldDef[] };
    const isClean = await new Promise<boolean>((resolve, reject) => {
      cursor.on("row", (row: Value[], result: pg.QueryResult) => {
        state.fields = result.fields;
        state.left--;
        // The cursor keeps each row until its batch ends, so it is left an empty one.
        if (state.wanted) state.wanted = sink.row(row.splice(0));
        else resolve(false);
      });
      const next = () => {
        const size = Math.min(batchRows, state.left);
        cursor.read(size, (error, rows, result?: pg.QueryResult) => {
          if (result) state.fields = result.fields;
          if (error) reject(error);
          else if (rows.length === size && state.wanted && state.left > 0) next();
          else resolve(true);
        });
      };
      next();
    });
    if (isClean) await cursor.close();
    sink.columns(await this.describe(state.fields, isClean));
    return isClean;
  }

  async reset(): Promise<void> {
    await this.client.query("ROLLBACK");
    await this.client.query("DISCARD ALL");
  }

  /** The protocol's own request needs no login, and passes through a connection pooler. */
  async cancel(socket: Socket): Promise<void> {
    const { address } = this.login;
    const { processID, secretKey } = this.client as unknown as Record<string, number>;
    const request = Buffer.alloc(16);
    [request.length, cancelRequestCode, processID, secretKey].forEach((value, index) =>
      request.writeInt32BE(value ?? 0, index * 4),
    );
    if (address.host.startsWith("/")) socket.connect(`${address.host}/.s.PGSQL.${portOf(address)}`);
    else socket.connect(portOf(address), address.host);
    socket.resume().write(request);
    await once(socket, "close");
  }

  end(): void {
    this.client.end().catch(() => undefined);
  }

  private async describe(fields: pg.FieldDef[], canAsk: boolean) {
    const unknown = fields.map((field) => field.dataTypeID).filter((id) => !this.typeNames.has(id));
    if (unknown.length > 0 && canAsk) await this.learnTypes(unknown);
    return fields.map(({ name, dataTypeID }) => {
      const type = this.typeNames.get(dataTypeID) ?? "user-defined";
      return { name, type, engineType: engineTypes[type] ?? "VARCHAR" };
    });
  }

  /** Learns the built-in types too, for a statement that is left running, when none can be asked. */
  async learnTypes(ids: number[] = []): Promise<void> {
    const { rows } = await this.client.query<{ id: number; name: string }>(
      "SELECT oid AS id, format_type(oid, NULL) AS name FROM pg_type WHERE oid < 10000 OR oid = ANY($1)",
      [ids],
    );
    for (const { id, name } of rows) this.typeNames.set(id, name);
  }
}
