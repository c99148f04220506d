export type Table = Record<string, unknown>;

/** A config file's syntax. An edit touches only the text of the value that it sets. */
export interface Format {
  /** Its error gives a line's number and never its text, which may hold a secret. */
  parse(text: string): Table;
  /** `undefined` removes the key. */
  set(text: string, table: readonly string[], key: string, value: unknown): string;
}

export function isTable(value: unknown): value is Table {
  return (
    typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof Date)
  );
}

export function lineEndOf(text: string): string {
  return /\r\n|\n|\r/.exec(text)?.[0] ?? "\n";
}
