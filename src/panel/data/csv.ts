import type { Value } from "../../core/data/types";
import type { Table } from "./values";

/** Without it, Excel reads the file in the system's legacy encoding. */
const byteOrderMark = "\uFEFF";
const plainNumber = /^-?\d+(\.\d+)?(e[+-]?\d+)?$/i;
/** Where the decimal mark is a comma, Excel also starts a cell after each semicolon. */
const formulaStart = /(^|;)(?=[\s\p{Cc}"]*[=+\-@＝＋－＠])/gu;

export function csvOf({ columns, rows }: Table): string {
  const lines = [columns.map(({ name }) => name), ...rows].map((row) => row.map(cellOf).join(","));
  return `${byteOrderMark}${lines.join("\r\n")}\r\n`;
}

/** NULL is an empty cell, and empty text a pair of quotes. */
function cellOf(value: Value): string {
  if (value === null) return "";
  if (typeof value !== "string" || plainNumber.test(value)) return String(value);
  const text = value.replace(formulaStart, "$1'");
  return /^$|^\s|\s$|[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
