import { isDeepStrictEqual } from "node:util";
import { parse, stringify, TomlError } from "smol-toml";
import { type Format, isTable, lineEndOf, type Table } from "./format";

/** A table's header, a key with its value, or a line with neither. */
interface Statement {
  text: string;
  readonly header?: string[];
  readonly key?: string;
}

export const toml: Format = {
  parse(text) {
    try {
      return read(text);
    } catch (error) {
      if (!(error instanceof TomlError)) throw error;
      throw new Error(`Correct the TOML on line ${error.line}.`, { cause: error });
    }
  },

  set(text, table, key, value) {
    const end = lineEndOf(text);
    const statements = split(text);
    const find = (keys: readonly string[]) =>
      statements.findIndex(({ header }) => isDeepStrictEqual(header, keys));
    if (isTable(value) && find([...table, key]) >= 0) {
      return Object.entries(value).reduce(
        (result, [inner, each]) => toml.set(result, [...table, key], inner, each),
        text,
      );
    }

    const line = value === undefined ? "" : `${printKey(key)} = ${print(value)}`;
    const start = find(table);
    if (start < 0) {
      const gap = text.trim() ? (text.endsWith(end) ? end : end + end) : "";
      return `${text}${gap}[${table.map(printKey).join(".")}]${end}${line}${end}`;
    }
    const next = statements.findIndex(({ header }, index) => header && index > start);
    const body = statements.slice(start, next < 0 ? undefined : next);
    const old = body.find((each) => each.key === key);
    if (old) {
      const rest = afterValue(old.text);
      if (!isDeepStrictEqual(read(old.text), read(line)))
        old.text = line || rest.trim() ? `${/^\s*/.exec(old.text)?.[0]}${line}${rest}` : "";
    } else {
      const last = body.filter((each) => each.header ?? each.key).at(-1);
      if (last) last.text += last.text.endsWith("\n") ? line + end : end + line;
    }
    return statements.map((each) => each.text).join("");
  },
};

function read(text: string): Table {
  return parse(text, { integersAsBigInt: "asNeeded" });
}

function tryRead(text: string): Table | undefined {
  try {
    return read(text);
  } catch {
    return undefined;
  }
}

/** The parser says where a statement ends, so a line inside a string is never taken for a header. */
function split(text: string): Statement[] {
  const statements: Statement[] = [];
  let pending = "";
  for (const line of text.split(/(?<=\n)/)) {
    pending += line;
    const parsed = tryRead(pending);
    if (!parsed) continue;
    const keys = keysOf(parsed);
    const isHeader = pending.trimStart().startsWith("[");
    statements.push({ text: pending, ...(isHeader ? { header: keys } : { key: keys[0] }) });
    pending = "";
  }
  return [...statements, { text: pending }];
}

function keysOf(value: unknown): string[] {
  const [first] = isTable(value) ? Object.entries(value) : [];
  return first ? [first[0], ...keysOf(first[1])] : [];
}

/** The comment and the line end that follow a value. */
function afterValue(statement: string): string {
  for (const { index } of statement.matchAll(/[ \t]*#/g))
    if (tryRead(statement.slice(0, index))) return statement.slice(index);
  return statement.slice(statement.trimEnd().length);
}

function printKey(key: string): string {
  return /^[\w-]+$/.test(key) ? key : print(key);
}

function print(value: unknown): string {
  if (!isTable(value)) return stringify({ value }).trim().slice("value = ".length);
  const pairs = Object.entries(value).map(([key, each]) => `${printKey(key)} = ${print(each)}`);
  return `{ ${pairs.join(", ")} }`;
}
