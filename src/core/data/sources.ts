import type { Entry } from "../workspace/workspace";
import type { ReadOptions } from "./options";
import type { TableSource } from "./types";

export function isDataFile(name: string): boolean {
  return /\.(csv|tsv|json|jsonl|ndjson|parquet|xlsx|sqlite3?|db)$/i.test(name);
}

/** A file as the developer sees it: its unsaved text, else the disk's. */
export function sourceOf(
  file: Entry,
  options: ReadOptions = {},
  table = options.sheet,
): TableSource {
  const common = { label: file.label, table, options };
  return file.unsaved
    ? { ...common, kind: "text", text: file.unsaved() }
    : { ...common, kind: "file", path: file.real };
}
