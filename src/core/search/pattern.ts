import { PortholeError } from "../errors";
import type { Exit } from "../workspace/program";

export interface Pattern {
  readonly query: string;
  readonly regex: boolean;
  readonly caseSensitive: boolean;
}

export function patternArguments({ query, regex, caseSensitive }: Pattern): string[] {
  if (/[\r\n\0]/.test(query)) {
    throw new PortholeError(
      "invalid",
      "The search goes line by line, so the query cannot hold a line break or a NUL. Search for one line of it, with context.",
    );
  }
  // One word can be typed with composed or decomposed accents; a file may hold either.
  const spellings = regex ? [query] : [query, query.normalize("NFC"), query.normalize("NFD")];
  return [
    "--crlf",
    regex ? "--engine=auto" : "--fixed-strings",
    caseSensitive ? "--case-sensitive" : "--ignore-case",
    ...[...new Set(spellings)].map((spelling) => `--regexp=${spelling}`),
  ];
}

/** With messages about files switched off, ripgrep complains of the pattern alone. */
export function checkPattern({ code, errors }: Exit): void {
  if (code !== 2 || errors === "") return;
  const cause = /^error: (.+)$/m.exec(errors)?.[1] ?? errors.replace(/^rg: /, "").split("\n")[0];
  throw new PortholeError(
    "invalid",
    `The query is not a valid regular expression: ${cause ?? ""}. Correct it, or set regex to false to search for it as typed.`,
  );
}
