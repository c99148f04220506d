import { PortholeError } from "../../errors";
import { quote } from "../../words";
import { isBlank, kindOf, mode } from "./layout";
import { splitRows, type Dialect, type Row } from "./records";

const delimiters = ["\t", ";", "|", ","];
const delimiterNames: Partial<Record<string, string>> = {
  "\\t": "\t",
  tab: "\t",
  comma: ",",
  semicolon: ";",
  pipe: "|",
  space: " ",
};

/** Excel's way to declare the separator, on the first line. */
export const separatorLine = /^"?sep=([^\r\n])"?[,;\t]*(?=[\r\n]|$)/i;

/** The whole rows in the start of a text. */
export function firstRows(
  head: string,
  dialect: Dialect,
  most: number,
  onUnclosed?: () => void,
): Row[] {
  const rows: Row[] = [];
  try {
    for (const row of splitRows([head], dialect, "")) if (rows.push(row) === most) break;
  } catch (error) {
    // The head may end inside a quote. If the text does too, reading it all reports that.
    if (!(error instanceof PortholeError)) throw error;
    onUnclosed?.();
  }
  return rows;
}

export function findDialect(
  head: string,
  label: string,
  option?: string,
): { dialect: Dialect; notes: string[] } {
  const chosen = option === undefined ? separatorLine.exec(head)?.[1] : parseDelimiter(option);
  const usual = /\.(tsv|tab)$/i.test(label) ? "\t" : ",";
  const hasSingleQuotes = /^'[^'\r\n]*'[,;\t|]'/.test(head);
  const candidates = (chosen ? [chosen] : delimiters).map((delimiter) => {
    const styles = [{ delimiter, quote: hasSingleQuotes ? "'" : '"', backslashes: false }];
    if (head.includes('\\"')) styles.push({ delimiter, quote: '"', backslashes: true });
    return styles
      .map((dialect) => assess(head, dialect, !chosen))
      .reduce((best, next) => (next.badQuotes < best.badQuotes ? next : best));
  });
  const [best, second] = candidates
    .filter(({ width, dialect }) => width > 1 || dialect.delimiter === (chosen ?? usual))
    .sort((first, other) => other.score - first.score);
  if (!best) throw new Error("The usual delimiter is always a candidate.");
  const isClose = second !== undefined && second.width > 1 && best.score - second.score < 0.1;
  const notes = isClose
    ? [
        `Columns are split at ${quote(best.dialect.delimiter)}, though ${quote(second.dialect.delimiter)} would also fit (option: delimiter).`,
      ]
    : [];
  if (!chosen && best.width === 1 && best.isSpaced) {
    notes.push("Read as one column, as no usual separator was found (option: delimiter).");
  }
  return { dialect: best.dialect, notes };
}

function parseDelimiter(option: string): string {
  const delimiter = delimiterNames[option.toLowerCase()] ?? option;
  if (typeof delimiter === "string" && /^[^"\r\n]{1,4}$/.test(delimiter)) return delimiter;
  throw new PortholeError(
    "invalid",
    `${quote(option)} cannot be the delimiter. Give up to four characters, such as ";" or "\\t".`,
  );
}

/** The right separator gives rows of one width, cells that are whole values, and a full header. */
function assess(head: string, dialect: Dialect, isGuess: boolean) {
  let badQuotes = 0;
  const rows = firstRows(head, dialect, 200, () => badQuotes++).filter((row) => !isBlank(row));
  const share = (test: (row: Row) => boolean) => rows.filter(test).length / (rows.length || 1);
  const width = mode(rows.map(({ cells }) => cells.length));
  const split = rows.filter(({ cells }) => cells.length > 1);
  const hasOtherDelimiter = (cell: string) => /[\t;|,]/.test(cell) && kindOf(cell) === "text";
  const even = share(({ cells }) => cells.length === width);
  badQuotes += rows.filter((row) => row.strayQuote).length;
  const [first] = rows;
  const score =
    width === 1
      ? 0.6
      : (even + split.length / rows.length) / 2 +
        (first?.cells.length === width ? 0.3 : 0) +
        0.2 * share(({ cells }) => !cells.some(hasOtherDelimiter)) -
        share((row) => row.strayQuote === true) -
        // Commas and semicolons also occur in prose and in numbers; tabs hardly do.
        (dialect.delimiter === "\t" ? 0 : dialect.delimiter === "," ? 0.16 : 0.15) +
        0.02 * (1 - 1 / width);
  // Under a one-word header, commas belong to the values: 1,5 or Smith, John.
  const isOneColumn =
    first?.cells.length === 1 &&
    /^\S+$/.test(first.cells.join()) &&
    split[0]?.line === first.line + 1 &&
    dialect.delimiter === "," &&
    split.every(({ cells }) => kindOf(cells.join()) !== "text");
  if (isOneColumn && isGuess)
    return { dialect: { ...dialect, delimiter: "\t" }, width: 2, score: 0.7, badQuotes };
  // Titles and footers can outnumber the rows of a small table.
  const splitWidth = mode(split.map(({ cells }) => cells.length));
  const isTitled = width === 1 && split.length > 1 && first?.cells.length === 1;
  const adjoin = (split.at(-1)?.line ?? 0) - (split[0]?.line ?? 0) === split.length - 1;
  if (isTitled && adjoin && split.at(-1)?.cells.some((cell) => kindOf(cell) !== "text")) {
    return { dialect, width: splitWidth, score: 0.65, badQuotes };
  }
  const words = rows.map(({ cells }) => cells.join().trim().split(/ +|:/).length);
  const isSpaced = rows.length > 1 && words.every((count) => count > 1 && count === words[0]);
  return { dialect, width, score, badQuotes, isSpaced };
}
