import { type Catalog, texts, toSchema } from "./driver";

const systemSchemas = "('information_schema', 'performance_schema', 'mysql', 'sys')";
const readingPrivileges = new Set(["USAGE", "SELECT", "SHOW VIEW", "SHOW DATABASES"]);

const quote = (name: string) => `\`${name.replaceAll("`", "``")}\``;

export const catalog: Catalog = {
  quote,

  /** Left to itself, the server finds row 1 for "1abc", and may round a long number. */
  parameter({ type }, value) {
    if (/^(\w*int|decimal)\b/.test(type) && type !== "point") {
      const [isNumber, fraction = ""] = /^-?\d{1,65}(?:\.(\d{1,30}))?$/.exec(value) ?? [];
      return isNumber && `CAST(? AS DECIMAL(65, ${fraction.length}))`;
    }
    return /binary|blob/.test(type) && /^\\x([\da-f]{2})*$/i.test(value)
      ? "UNHEX(SUBSTRING(?, 3))"
      : "?";
  },

  databases: async (select) =>
    texts(
      await select(`SELECT schema_name FROM information_schema.schemata
        WHERE schema_name NOT IN ${systemSchemas} ORDER BY 1`),
    ),

  async tables(select) {
    const rows = await select(`SELECT table_schema, table_name, table_schema <=> DATABASE()
      FROM information_schema.tables
      WHERE table_schema NOT IN ${systemSchemas} OR table_schema = DATABASE() ORDER BY 3 DESC, 1, 2`);
    return rows.map(([schema, name, isCurrent]) => ({
      schema: String(schema),
      name: String(name),
      label: (isCurrent ? [name] : [schema, name])
        .map(String)
        .map((part) => (/^[a-z_]\w*$/i.test(part) ? part : quote(part)))
        .join("."),
    }));
  },

  async describe(select, table) {
    const about = (what: string, view: string, rest: string) =>
      select(
        `SELECT ${what} FROM information_schema.${view} WHERE table_schema = ? AND table_name = ? ${rest}`,
        [table.schema, table.name],
      );
    return toSchema(
      table,
      await about(
        "column_name, column_type, is_nullable = 'YES', NULLIF(column_default, 'NULL'), column_comment",
        "columns",
        "ORDER BY ordinal_position",
      ),
      await about("column_name", "statistics", "AND index_name = 'PRIMARY' ORDER BY seq_in_index"),
      await about(
        `column_name, CONCAT_WS('.', IF(referenced_table_schema <=> DATABASE(), NULL, referenced_table_schema),
          referenced_table_name), referenced_column_name`,
        "key_column_usage",
        "AND referenced_table_name IS NOT NULL ORDER BY constraint_name, ordinal_position",
      ),
    );
  },

  /** A grant can end with the password's hash, so only the names of privileges are kept. */
  async powers(select) {
    const privileges = texts(await select("SHOW GRANTS"))
      .map((grant) => grant.replace(/`[^`]*`/g, "").replace(/ \([^)]*\)/g, ""))
      .flatMap((grant) => /^GRANT ([A-Z_, ]+?) ON /.exec(grant)?.[1]?.split(/, ?/) ?? [])
      .filter((privilege) => !readingPrivileges.has(privilege));
    if (privileges.includes("ALL PRIVILEGES")) return ["ALL PRIVILEGES"];
    return [...new Set(privileges)];
  },
};
