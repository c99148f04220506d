import { readFile } from "node:fs/promises";
import { messageOf, PortholeError } from "../../errors";
import { count } from "../../words";
import { loadGrid } from "./grid";
import { show, showAll } from "./names";
import type { Mark } from "./numbers";
import type { Row } from "./records";
import { findPart, type Load } from "./table";

export async function listSheets(label: string, path: string): Promise<string[]> {
  const { readSheet, SheetNotFoundError } = await import("read-excel-file/node");
  try {
    // The library names the sheets without parsing them only when it misses one.
    await readSheet(path, Number.MAX_SAFE_INTEGER);
    return [];
  } catch (error) {
    if (error instanceof SheetNotFoundError && "sheets" in error) return error.sheets as string[];
    throw damaged(label, path, error);
  }
}

export async function loadWorkbook(load: Load, path: string): Promise<string[]> {
  const { label, part, options } = load;
  const sheets = await listSheets(label, path);
  const candidates = part === undefined ? sheets : [findPart(load, sheets, "sheet")];
  for (const sheet of candidates) {
    const cells = await readCells(label, path, sheet, options.decimal_mark ?? ".");
    if (cells.length === 0) continue;
    const others = part === undefined ? sheets.filter((name) => name !== sheet) : [];
    const choice = `Read the sheet ${show(sheet)}, not ${showAll(others, 20)} (option: sheet).`;
    const notes = [...(await loadGrid(load, rowsOf(cells))), ...(await errorNotes(path))];
    return others.length > 0 ? [choice, ...notes] : notes;
  }
  const what = part === undefined ? label : `The sheet ${show(part)} of ${label}`;
  throw new PortholeError("invalid", `${what} is empty.`);
}

async function readCells(label: string, path: string, sheet: string, mark: Mark) {
  const { readSheet } = await import("read-excel-file/node");
  // Excel stores 2.3 as 2.2999999999999998; the shortest spelling is the one that was typed.
  const parseNumber = (text: string) =>
    /^-?\d+$/.test(text) ? text : String(Number(text)).replace(".", mark);
  try {
    const rows: unknown[][] = await readSheet(path, sheet, { trim: false, parseNumber });
    return rows;
  } catch (error) {
    throw damaged(label, path, error);
  }
}

/** The library reads a cell that holds an error as an empty one, and does not say so. */
async function errorNotes(path: string): Promise<string[]> {
  const { unzipSync } = await import("fflate");
  const sheets = unzipSync(await readFile(path), {
    filter: ({ name }) => /worksheets\/[^/]+\.xml$/.test(name),
  });
  const errors = Object.values(sheets).flatMap(
    (xml) =>
      Buffer.from(xml)
        .toString()
        .match(/<(\w+:)?c [^<>]*\bt="e"/g) ?? [],
  );
  if (errors.length === 0) return [];
  return [
    `The workbook has ${count(errors.length, "cell")} with an error such as #DIV/0!; any in this sheet are null.`,
  ];
}

function* rowsOf(rows: readonly (readonly unknown[])[]): Generator<Row, void> {
  const margin = rows.reduce((least, cells) => {
    const first = cells.findIndex((cell) => cell !== null);
    return first < 0 ? least : Math.min(least, first);
  }, Infinity);
  for (const [index, cells] of rows.entries()) {
    yield { line: index + 1, cells: cells.slice(margin).map(textOf) };
  }
}

function textOf(cell: unknown): string {
  if (typeof cell === "string" || typeof cell === "boolean") return String(cell);
  if (!(cell instanceof Date)) return "";
  // Times are fractions of a day, which the library rounds down: 09:00 may come 1 ms early.
  const time = cell.getTime();
  const exact = new Date((time + 1) % 1000 === 0 ? time + 1 : time);
  const [date = "", clock = ""] = (exact.toJSON() as string | null)?.split(/T|(?:\.000)?Z/) ?? [];
  if (date === "1899-12-30") return clock;
  return clock === "00:00:00" ? date : `${date} ${clock}`;
}

function damaged(label: string, path: string, error: unknown): PortholeError {
  return new PortholeError(
    "invalid",
    `${label} is truncated, damaged or not an XLSX workbook (${messageOf(error).replaceAll(path, label)}). Save it again as .xlsx.`,
  );
}
