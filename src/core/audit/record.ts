import type { Client } from "../access/client";
import type { ErrorKind } from "../errors";
import { cut } from "../words";

/** What is known of a request once it has ended. Its texts are already masked. */
export interface RequestRecord {
  readonly client: Client;
  readonly method: string;
  /** The tool, prompt or resource. */
  readonly target?: string;
  /** The places that a tool's arguments name. Contents, queries and SQL are never recorded. */
  readonly subject?: string;
  /** The absolute path of the file that it read. */
  readonly file?: string;
  readonly outcome: "ok" | ErrorKind;
  readonly milliseconds: number;
  /** Of the result. */
  readonly bytes: number;
}

const secrets = [
  /(?<=:\/\/[^\s:/@]*:)\S+(?=@)/g,
  /(?<=\b(?:password|passwd|pwd|secret|token|api[_-]?key)=|\bBearer )[^\s&;,]+/gi,
  /\b(?:porthole_[a-z\d-]+_|gh[pousr]_|github_pat_|sk-|xox[a-z]-|AKIA)[\w-]{16,}/g,
];

/** A client's text, made short and safe to keep. */
export function mask(text: string): string {
  return cut(
    secrets.reduce((masked, secret) => masked.replace(secret, "***"), text.slice(0, 2000)),
    300,
  );
}

const placeArguments = [
  "path",
  "paths",
  "from",
  "to",
  "source",
  "table",
  "name",
  "target",
  "change",
];

export function subjectOf(input: unknown): string | undefined {
  const places = placesIn(input);
  return places.length > 0 ? mask([...new Set(places)].join(", ")) : undefined;
}

function placesIn(input: unknown, depth = 0): string[] {
  if (typeof input !== "object" || input === null) return [];
  return Object.entries(input).flatMap(([name, value]: [string, unknown]) => {
    const items = Array.isArray(value) ? (value.slice(0, 20) as unknown[]) : [value];
    if (placeArguments.includes(name))
      return items.filter((item) => typeof item === "string" && item !== "") as string[];
    return depth === 0 && ["edits", "comments"].includes(name)
      ? items.flatMap((item) => placesIn(item, 1))
      : [];
  });
}

/** The bytes of text in a result, without the cost of writing it out. */
export function sizeOf(value: unknown): number {
  if (typeof value === "string") return Buffer.byteLength(value);
  const isData =
    Array.isArray(value) || (typeof value === "object" && value?.constructor === Object);
  return isData ? Object.values(value).reduce((sum: number, each) => sum + sizeOf(each), 0) : 0;
}
