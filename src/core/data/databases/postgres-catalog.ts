import { identifier } from "../sql";
import { type Catalog, texts, toSchema } from "./driver";
import { isSymbol } from "./guard";

const userSchema = "n.nspname <> 'information_schema' AND n.nspname !~ '^pg_'";
const userTables = `pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
  WHERE c.relkind IN ('r', 'p', 'v', 'm', 'f') AND ${userSchema}`;

/** Volatile only because their result varies. */
const harmless =
  /^(random(_normal)?|array_(shuffle|sample)|gen_random_\w+|uuid(v\d|_generate_\w+)|clock_timestamp|timeofday|pg_sleep(_for|_until)?|pg_\w+_size|pg_is_in_recovery|pg_blocking_pids|pg_partition_\w+|system|bernoulli)$/;

export const catalog: Catalog = {
  quote: identifier,
  parameter: (_column, _value, position) => `$${position}`,

  databases: async (select) =>
    texts(
      await select(`SELECT datname FROM pg_database
        WHERE datallowconn AND NOT datistemplate AND has_database_privilege(oid, 'CONNECT') ORDER BY 1`),
    ),

  async tables(select) {
    const rows = await select(`SELECT n.nspname, c.relname, c.oid::regclass::text FROM ${userTables}
      AND has_schema_privilege(n.oid, 'USAGE') AND has_any_column_privilege(c.oid, 'SELECT')
      ORDER BY NOT pg_table_is_visible(c.oid), c.relispartition, 1, 2`);
    return rows.map(([schema, name, label]) => ({
      schema: String(schema),
      name: String(name),
      label: String(label),
    }));
  },

  async describe(select, table) {
    const about = (sql: string) => select(sql, [table.label]);
    return toSchema(
      table,
      await about(`SELECT attname, format_type(atttypid, atttypmod), NOT attnotnull,
          pg_get_expr(adbin, adrelid), col_description(attrelid, attnum)
        FROM pg_attribute LEFT JOIN pg_attrdef ON adrelid = attrelid AND adnum = attnum
        WHERE attrelid = $1::regclass AND attnum > 0 AND NOT attisdropped ORDER BY attnum`),
      await about(`SELECT attname FROM pg_constraint
        JOIN pg_attribute ON attrelid = conrelid AND attnum = ANY(conkey)
        WHERE conrelid = $1::regclass AND contype = 'p' ORDER BY array_position(conkey, attnum)`),
      await about(`SELECT a.attname, confrelid::regclass::text, b.attname
        FROM pg_constraint, unnest(conkey, confkey) k(own, other), pg_attribute a, pg_attribute b
        WHERE conrelid = $1::regclass AND contype = 'f' AND (a.attrelid, a.attnum) = (conrelid, own)
          AND (b.attrelid, b.attnum) = (confrelid, other) ORDER BY conname, own`),
    );
  },

  async powers(select) {
    const roles = "pg_roles WHERE pg_has_role(oid, 'MEMBER')";
    const powers = texts(
      await select(`SELECT power FROM (VALUES
        ('superuser', EXISTS (SELECT FROM ${roles} AND rolsuper)),
        ('change rows', EXISTS (SELECT FROM ${userTables} AND (
          has_table_privilege(c.oid, 'DELETE, TRUNCATE') OR has_any_column_privilege(c.oid, 'INSERT, UPDATE')))),
        ('create tables', has_database_privilege(current_database(), 'CREATE') OR EXISTS (
          SELECT FROM pg_namespace n WHERE ${userSchema} AND has_schema_privilege(n.oid, 'CREATE'))),
        ('create roles or databases', EXISTS (SELECT FROM ${roles} AND (rolcreaterole OR rolcreatedb))),
        ('reach server files', EXISTS (SELECT FROM ${roles} AND rolname ~ '^pg_\\w+_server_'))
      ) AS powers(power, held) WHERE held`),
    );
    return powers.includes("superuser") ? ["superuser"] : powers;
  },

  /** Native code can act outside the transaction, and says so by being volatile. */
  async unsafeFunction(select, tokens) {
    // `(value).name` calls a function too.
    const called = tokens
      .filter((_, at) => isSymbol(tokens[at + 1], "(") || isSymbol(tokens[at - 1], "."))
      .filter(({ kind, text }) => (kind === "word" || kind === "name") && !harmless.test(text))
      .map(({ text }) => text);
    if (called.length === 0) return undefined;
    const rows = await select(
      `SELECT proname FROM pg_catalog.pg_proc p JOIN pg_catalog.pg_language l ON l.oid = prolang
        WHERE proname = ANY(ARRAY(SELECT json_array_elements_text($1))::name[]) AND provolatile = 'v'
          AND (NOT lanpltrusted OR pronamespace = 'pg_catalog'::regnamespace) LIMIT 1`,
      [JSON.stringify([...new Set(called)])],
    );
    return texts(rows)[0];
  },
};
