import { appendFileSync } from "node:fs";
import { count, quote } from "../../words";
import type { Column, Value } from "../types";
import type { ResultColumn, Sink } from "./driver";
import type { DatabaseLimits } from "./limits";

const chunkCharacters = 256 * 1024;
const decimalDigits = 38;
const number = /^-?(\d+)(?:\.(\d+))?$/;
const date = /^(?!0000)\d{4}-(?!00)\d\d-(?!00)\d\d(?: [\d:.+-]+)?$/;

/** What a column's values need of a type. */
interface Shape {
  digits: number;
  scale: number;
  /** A value that is neither a plain number nor a plain date. */
  odd?: string;
}

/** Writes rows as JSON lines. It writes synchronously, which holds the server to the disk's pace. */
export class ExportFile implements Sink {
  readonly most: number;
  private readonly deadline: number;
  private readonly shapes: Shape[] = [];
  private described: ResultColumn[] = [];
  private pending = "";
  private rows = 0;
  private bytes = 0;
  private isCut = false;

  constructor(
    private readonly path: string,
    private readonly limits: DatabaseLimits,
    private readonly onProgress: (rows: number) => void,
  ) {
    this.most = limits.exportRows + 1;
    this.deadline = performance.now() + limits.exportMilliseconds;
  }

  readonly columns = (columns: ResultColumn[]): void => {
    this.described = columns;
  };

  readonly row = (values: Value[]): boolean => {
    const { exportRows, exportBytes } = this.limits;
    this.isCut =
      this.rows >= exportRows || this.bytes >= exportBytes || performance.now() > this.deadline;
    if (this.isCut) return false;
    const cells = values.map((value, index) => {
      if (value === null) return null;
      const text = String(value);
      observe((this.shapes[index] ??= { digits: 1, scale: 0 }), text);
      return text;
    });
    this.pending += `${JSON.stringify(cells)}\n`;
    this.rows++;
    if (this.pending.length >= chunkCharacters) this.flush();
    return true;
  };

  finish(): { columns: Column[]; notes: string[]; isPartial: boolean } {
    this.flush();
    const notes = [];
    if (this.isCut) {
      notes.push(
        `The table is over the limit for a profile, so this covers only the first ${count(this.rows, "row")} that the server sent. query_data runs over the whole table.`,
      );
    }
    const columns = this.described.map(({ name, engineType }, index) => {
      const [type, note] = fit(engineType, this.shapes[index] ?? { digits: 1, scale: 0 });
      if (note) notes.push(`Column ${quote(name)} ${note}.`);
      return { name, type };
    });
    return { columns, notes, isPartial: this.isCut };
  }

  private flush(): void {
    appendFileSync(this.path, this.pending, { mode: 0o600 });
    this.bytes += Buffer.byteLength(this.pending);
    this.pending = "";
    this.onProgress(this.rows);
  }
}

function observe(shape: Shape, text: string): void {
  if (shape.odd !== undefined) return;
  const [, whole, fraction = ""] = number.exec(text) ?? [];
  if (whole) {
    shape.digits = Math.max(shape.digits, whole.length);
    shape.scale = Math.max(shape.scale, fraction.length);
  } else if (!date.test(text)) shape.odd = text.slice(0, 40);
}

/** The type that holds every value, and a note where that is not the column's own. */
function fit(type: string, { digits, scale, odd }: Shape): [type: string, note?: string] {
  if (type === "BIGINT" && digits > 18) return ["HUGEINT"];
  if (type === "DECIMAL") {
    return odd === undefined && digits + scale <= decimalDigits
      ? [`DECIMAL(${digits + scale},${scale})`]
      : ["DOUBLE", `holds ${odd ?? `over ${decimalDigits} digits`}, so its figures are rounded`];
  }
  if (odd !== undefined && /^(DATE|TIMESTAMP)/.test(type))
    return ["VARCHAR", `is profiled as text, because it holds ${quote(odd)}`];
  return [type];
}
