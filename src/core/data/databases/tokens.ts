import { PortholeError } from "../../errors";
import type { Address } from "./address";

export interface Token {
  /** A `name` was quoted; a `word` was not, and is in lower case. A `string` keeps only its opening. */
  readonly kind: "word" | "name" | "string" | "symbol";
  readonly text: string;
}

/**
 * Splits a statement where the server would, and drops comments. Each session fixes the settings
 * that change how quotes are read, and any spelling that stays in doubt is refused.
 */
export function tokenize(sql: string, kind: Address["kind"]): Token[] {
  if (sql.includes("\0")) throw refusal("The SQL holds a NUL character. Remove it.");
  const scanner = new Scanner(sql);
  const next = kind === "postgres" ? nextInPostgres : nextInMysql;
  const tokens: Token[] = [];
  while (!scanner.isDone) {
    if (scanner.take(/[ \t\n\r\f\v]+/y)) continue;
    const token = next(scanner, tokens.at(-1));
    if (token) tokens.push(token);
  }
  return tokens;
}

function nextInPostgres(scanner: Scanner, previous?: Token): Token | undefined {
  if (scanner.take(/--[^\n\r]*/y)) return undefined;
  if (scanner.take(/\/\*/y)) {
    for (let depth = 1; depth > 0;) depth += scanner.until(/\/\*|\*\//g) === "/*" ? 1 : -1;
    return undefined;
  }
  if (scanner.take(/u&"/iy)) throw refusal('Write the name itself in place of U&"…".');
  if (scanner.take(/"/y)) return { kind: "name", text: scanner.quoted('"', false) };
  const opening = scanner.take(/e?'/iy);
  if (opening) {
    // A string on the next line continues this one, backslash escapes included.
    const escapes = opening !== "'" || (previous?.kind === "string" && previous.text === "E'");
    scanner.quoted("'", escapes);
    return { kind: "string", text: escapes ? "E'" : "'" };
  }
  const tag = scanner.take(/\$(?:[a-zA-Z_\u0080-\uffff][\w\u0080-\uffff]*)?\$/y);
  if (tag) {
    scanner.until(new RegExp(tag.replaceAll("$", "\\$"), "g"));
    return { kind: "string", text: tag };
  }
  return wordOrSymbol(scanner, /[a-zA-Z_\u0080-\uffff][\w$\u0080-\uffff]*/y);
}

function nextInMysql(scanner: Scanner): Token | undefined {
  if (scanner.take(/(?:#|--(?![!-~\u0080-\uffff]))[^\n]*/y)) return undefined;
  if (scanner.take(/\/\*(?:[!+]|m!)/iy))
    throw refusal("The server would run what is in a /*! or /*+ comment. Remove the comment.");
  if (scanner.take(/\/\*/y)) {
    scanner.until(/\*\//g);
    return undefined;
  }
  if (scanner.take(/`/y)) return { kind: "name", text: scanner.quoted("`", false) };
  if (scanner.take(/'/y)) {
    scanner.quoted("'", true);
    return { kind: "string", text: "'" };
  }
  if (scanner.take(/"/y)) {
    // A string or a name, as the server's mode has it. Only a string can escape its quote.
    const text = scanner.quoted('"', true);
    if (text.includes('\\"')) throw refusal("Put a string that holds \" in 'single quotes'.");
    return { kind: "name", text };
  }
  return wordOrSymbol(scanner, /[\w$\u0080-\uffff]+/y);
}

function wordOrSymbol(scanner: Scanner, pattern: RegExp): Token {
  const word = scanner.take(pattern);
  if (word) return { kind: "word", text: word.toLowerCase() };
  return { kind: "symbol", text: scanner.take(/[^]/y) ?? "" };
}

class Scanner {
  private position = 0;

  constructor(private readonly sql: string) {}

  get isDone(): boolean {
    return this.position >= this.sql.length;
  }

  take(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.position;
    const match = pattern.exec(this.sql);
    if (match) this.position = pattern.lastIndex;
    return match?.[0];
  }

  until(pattern: RegExp): string {
    const end = this.take(pattern);
    if (end === undefined) throw refusal("A quote or a comment in the SQL never ends. Close it.");
    return end;
  }

  /** The text up to the closing `mark`. */
  quoted(mark: string, escapes: boolean): string {
    const start = this.position;
    const pattern = new RegExp(`${mark}${mark}?${escapes ? "|\\\\[^]" : ""}`, "g");
    while (this.until(pattern) !== mark);
    return this.sql.slice(start, this.position - 1).replaceAll(mark + mark, mark);
  }
}

function refusal(message: string): PortholeError {
  return new PortholeError("invalid", message);
}
