import type { OutlineSymbol } from "../language/services";
import {
  type Lines,
  type LiveFile,
  liveLine,
  reviewedLine,
  touchedLines,
  wordsOf,
} from "./versions";

export interface ChangedSymbol {
  readonly file: LiveFile;
  readonly symbol: OutlineSymbol;
  /** Whether the change reaches what its users depend on, and not only a function's body. */
  readonly inSignature: boolean;
}

/** A function around a change, on the lines of the reviewed text. */
export interface Enclosing extends Lines {
  readonly file: LiveFile;
  readonly name: string;
}

const functions = new Set(["function", "method", "constructor", "operator"]);
const values = new Set(["variable", "constant", "property", "field"]);
/** Headings and the keys of data files are in outlines too, and nothing calls them. */
const inert = new Set(["string", "number", "boolean", "array", "key", "module", "namespace"]);
const functionValue = /=>|\b(function|func|lambda)\b/;

export function isFunction({ kind }: OutlineSymbol): boolean {
  return functions.has(kind);
}

/** What a file's hunks touch, going by the outline of its live text. */
export function readOutline(file: LiveFile, outline: readonly OutlineSymbol[]) {
  const changed = new Map<OutlineSymbol, ChangedSymbol>();
  const around = new Set<OutlineSymbol>();
  const runs = (symbol: OutlineSymbol) => isFunction(symbol) || holdsFunction(file, symbol);
  for (const touched of touchedLines(file.diff.hunks)) {
    const lines = { first: liveLine(file, touched.first), last: liveLine(file, touched.last) };
    const chain = symbolsAround(outline, lines);
    const enclosing = chain.findLast((each) => runs(each) && isNamed(each)) ?? chain.findLast(runs);
    if (enclosing) around.add(enclosing);

    // What lies inside a function cannot be used from another file.
    const symbol = chain.find(runs) ?? chain.at(-1);
    if (!symbol || inert.has(symbol.kind) || !isNamed(symbol) || !isReviewed(file, symbol))
      continue;
    const inSignature = !runs(symbol) || lines.last <= signatureEnd(file, symbol);
    // A comment or a new member between a class's members changes nothing for the class's users.
    const isBetween =
      !runs(symbol) && symbol.kind === "class" && lines.first > signatureEnd(file, symbol);
    if (isBetween || changed.get(symbol)?.inSignature) continue;
    changed.set(symbol, { file, symbol, inSignature });
  }
  const enclosing = [...around].flatMap((symbol) => inReviewedText(file, symbol) ?? []);
  return {
    changed: [...changed.values()],
    enclosing: enclosing.filter(
      (each) => !isInHunk(each) && !enclosing.some((other) => isInside(each, other)),
    ),
  };
}

/** Outermost first. */
function symbolsAround(symbols: readonly OutlineSymbol[], lines: Lines): OutlineSymbol[] {
  const found = symbols.find(
    ({ span }) => span.start.line <= lines.first && lines.last <= span.end.line,
  );
  return found ? [found, ...symbolsAround(found.children, lines)] : [];
}

function holdsFunction(file: LiveFile, symbol: OutlineSymbol): boolean {
  const head = file.lines.slice(symbol.at.line - 1, signatureEnd(file, symbol));
  return values.has(symbol.kind) && functionValue.test(head.join("\n"));
}

/** Services make up names such as `<function>` and `map() callback`. */
function isNamed({ name }: OutlineSymbol): boolean {
  return !/^<|\) callback$/.test(name);
}

/** The line on which the body opens, outside the brackets of the parameters. */
function signatureEnd({ lines }: LiveFile, { at, span }: OutlineSymbol): number {
  let depth = 0;
  for (let line = at.line; line < span.end.line; line++) {
    const text = lines[line - 1] ?? "";
    depth += text.split("(").length - text.split(")").length;
    if (depth <= 0 || /=>\s*[{(]?\s*$/.test(text)) return line;
  }
  return span.end.line;
}

/** Where the texts differ, a symbol that was written since may stand in the changed lines' place. */
function isReviewed({ drift, diff }: LiveFile, { name }: OutlineSymbol): boolean {
  const [word = name] = wordsOf(name);
  return drift.length === 0 || diff.lines.some((line) => line.includes(word));
}

/** Only a function whose every line is as reviewed has known bounds in the reviewed text. */
function inReviewedText(file: LiveFile, { name, span }: OutlineSymbol): Enclosing | undefined {
  const first = reviewedLine(file, span.start.line);
  if (first === undefined) return undefined;
  const end = span.end.column === 1 ? span.end.line - 1 : span.end.line;
  const live = file.lines.slice(span.start.line - 1, end);
  const isSame = live.every((text, index) => text === file.diff.lines[first - 1 + index]);
  return isSame ? { file, name, first, last: first + live.length - 1 } : undefined;
}

function isInHunk({ file, first, last }: Enclosing): boolean {
  return file.diff.hunks.some(
    ({ newStart, newLines }) => newStart <= first && last < newStart + newLines,
  );
}

function isInside(inner: Lines, outer: Lines): boolean {
  const isShorter = inner.last - inner.first < outer.last - outer.first;
  return isShorter && outer.first <= inner.first && inner.last <= outer.last;
}
