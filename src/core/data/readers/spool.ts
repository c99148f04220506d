import { randomUUID } from "node:crypto";
import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { MIB } from "../../limits";
import { literal } from "../sql";

export type Cells = readonly (string | null | undefined)[];

/** The types are guessed from this many rows, then checked against all. */
export const sampleRows = 2000;

/** Rows of text on their way to the engine, in a scratch file. Rows may differ in length. */
export class Spool {
  readonly sample: Cells[] = [];
  private readonly path: string;
  private pending = "";
  private longest = 0;
  private written = 0;

  constructor(scratch: string) {
    this.path = join(scratch, `${randomUUID()}.jsonl`);
  }

  add(cells: Cells): void {
    let line = JSON.stringify(cells);
    // The engine rejects half a surrogate pair, which a trip through UTF-8 replaces.
    if (line.includes("\\ud")) {
      line = JSON.stringify(cells.map((cell) => cell && Buffer.from(cell).toString()));
    }
    if (this.sample.length < sampleRows && this.written < 16 * MIB) this.sample.push(cells);
    this.longest = Math.max(this.longest, line.length);
    this.pending += `${line}\n`;
    if (this.pending.length > MIB / 4) this.flush();
  }

  /** SQL for the rows so far. */
  rows(width: number): string {
    this.flush();
    return spooledRows(this.path, width, 3 * this.longest);
  }

  private flush(): void {
    appendFileSync(this.path, this.pending);
    this.written += this.pending.length;
    this.pending = "";
  }
}

/** SQL for a file with one JSON array a line, as the text columns `c0`, `c1` and so on. */
export function spooledRows(path: string, width: number, lineBytes = 0): string {
  const columns = Array.from({ length: width }, (_, at) => `cells[${at + 1}] AS c${at}`);
  return `(SELECT ${columns.join()} FROM read_json(${literal(path)},
    format = 'newline_delimited', records = false, columns = {cells: 'VARCHAR[]'},
    compression = 'uncompressed', hive_partitioning = false,
    maximum_object_size = ${Math.max(16 * MIB, lineBytes)}))`;
}
