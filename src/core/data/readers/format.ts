import { extname } from "node:path";
import { PortholeError } from "../../errors";
import { readBytes, type TextSource } from "./text";

export type Format = "delimited" | "json" | "json lines" | "parquet" | "workbook" | "sqlite";

const binaryFormats = [
  { format: "parquet", name: "a Parquet file", start: "PAR1", extensions: /^\.(parquet|pq)$/ },
  { format: "workbook", name: "an XLSX workbook", start: "PK\x03\x04", extensions: /^\.xls[xm]$/ },
  {
    format: "sqlite",
    name: "a SQLite database",
    start: "SQLite format 3\0",
    extensions: /^\.(sqlite3?|db3?)$/,
  },
] as const;

const unreadable = [
  ["\xd0\xcf\x11\xe0", "an old or password-protected Excel file. Save it as a plain .xlsx"],
  ["\x1f\x8b", "compressed with gzip. Unpack it first"],
  ["\x28\xb5\x2f\xfd", "compressed with Zstandard. Unpack it first"],
  ["%PDF-", "a PDF document. Export its table as CSV"],
  ["version https://git-lfs", "a Git LFS pointer, not the data. Run `git lfs pull`"],
] as const;

/** The format that the label names, once the first bytes bear it out. */
export function detectFormat(source: TextSource): Format {
  const refuse = (cause: string) => new PortholeError("invalid", `${source.label} is ${cause}.`);
  const start =
    source.kind === "file"
      ? readBytes(source, 0, 4096).toString("latin1")
      : source.text.slice(0, 4096);
  if (start === "") throw refuse("empty");
  const other = unreadable.find(([mark]) => start.startsWith(mark));
  if (other) throw refuse(other[1]);

  const extension = extname(source.label).toLowerCase();
  const namesText = /^\.(csv|tsv|json|jsonl|ndjson)$/.test(extension);
  const named = binaryFormats.find(({ extensions }) => extensions.test(extension));
  const found = binaryFormats.find(
    // A header can begin with the letters PAR1; a control character then tells the two apart.
    (format) => start.startsWith(format.start) && (format === named || /[^ -\uffff\s]/.test(start)),
  );
  if (found && source.kind === "file") {
    if (named ? named === found : !namesText) return found.format;
    throw refuse(`${found.name}, not a ${extension} file. Correct its extension`);
  }

  const text = start.replace(/^(\xef\xbb\xbf|\ufeff|\xff\xfe|\xfe\xff)|\0/g, "").trimStart();
  if (/^<(!doctype|html|\?xml|table|head|body)\b/i.test(text)) {
    throw refuse("HTML or XML, not a table. Download it again, or export it as CSV");
  }
  if (named) {
    throw refuse(`not ${named.name}: it does not start like one. If it is text, name it .csv`);
  }
  if (extension === ".json") return "json";
  if (extension === ".jsonl" || extension === ".ndjson") return "json lines";
  const isJson = /^(\[\s*)*\{\s*("[^"]*"\s*:|\})|^\[\s*\[/.test(text.replace(/^```\w*\s*/, ""));
  if (isJson && namesText) throw refuse(`JSON, not a ${extension} file. Name it .json`);
  return isJson || (!namesText && /^\[\s*(["\]]|-?[\d.]+\s*,)/.test(text)) ? "json" : "delimited";
}
