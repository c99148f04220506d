import type { Context } from "../context";
import { PortholeError } from "../errors";
import { count, quote } from "../words";
import type { Entry } from "../workspace/workspace";
import { excerpt, languageOf, linesOf } from "./access";
import { answersTo, flatten, lastName, type NamedSymbol } from "./outline";
import type { Place, Point } from "./services";
import { visibilityOf } from "./visibility";

export interface SymbolAddress {
  readonly path: string;
  readonly symbol: string;
  readonly line?: number;
}

export interface LocatedSymbol {
  readonly file: Entry;
  readonly at: Place;
  /** Not yet checked against the policy. Empty where the service has no such notion. */
  readonly definitions: readonly Place[];
}

interface Candidate {
  readonly at: Point;
  readonly declared?: NamedSymbol;
  readonly definitions: readonly Place[];
}

const mostUses = 200;

/** Finds the one symbol that a name means in a file, whether it is declared there or only used. */
export async function locateSymbol(
  context: Context,
  address: SymbolAddress,
): Promise<LocatedSymbol> {
  const { symbol, line } = address;
  const language = languageOf(context);
  const file = await context.workspace.file(address.path);
  const lines = await linesOf(file);
  const outline = await language.outline(file.absolute, context.signal);
  if (!outline) throw noService(file);

  const define = async (found: readonly Omit<Candidate, "definitions">[]): Promise<Candidate[]> => {
    if (found.length === 0) return [];
    const points = found.map(({ at }) => at);
    const definitions = await language.definitions(file.absolute, points, context.signal);
    return found.map((each, index) => ({ ...each, definitions: definitions[index] ?? [] }));
  };
  const uses = async (written: string) => {
    const points = occurrences(lines, written).filter(
      (at) => line === undefined || at.line === line,
    );
    if (points.length > mostUses) {
      throw new PortholeError(
        "limit",
        `${quote(written)} is written more than ${mostUses} times there. Give the line of one use.`,
      );
    }
    // A word in a comment or a string has no definition.
    const defined = await define(points.map((at) => ({ at })));
    return defined.filter((use) => use.definitions.length > 0 && !isImportPath(use, lines));
  };

  const named = flatten(outline).filter((each) => answersTo(each, symbol));
  const declared = (keep: (each: NamedSymbol) => boolean) =>
    define(named.filter(keep).map((each) => ({ at: each.at, declared: each })));
  const attempts = [
    () => declared(({ at }) => line === undefined || at.line === line),
    () => uses(symbol),
    async () =>
      lastName(symbol) === symbol ? [] : membersOf(context, symbol, await uses(lastName(symbol))),
    () =>
      declared(
        ({ span }) => line !== undefined && span.start.line <= line && line <= span.end.line,
      ),
  ];
  for (const attempt of attempts) {
    const [first, ...others] = distinct(await attempt());
    if (!first) continue;
    if (others.length > 0) throw ambiguous(file, symbol, [first, ...others], lines);
    return { file, at: { path: file.absolute, ...first.at }, definitions: first.definitions };
  }
  const elsewhere = named.map(({ at }) => at.line).join(", ");
  throw new PortholeError(
    "not_found",
    `There is no symbol ${quote(symbol)} ${line === undefined ? "in" : `on line ${line} of`} ${file.label}. ` +
      (elsewhere ? `It is declared on line ${elsewhere}.` : "Use find_symbols to look for it."),
  );
}

export function noService(file: Entry): PortholeError {
  return new PortholeError(
    "unavailable",
    `No language service reads ${quote(file.label)}. Use search_text, or install an extension for its language.`,
  );
}

/** The symbol of a file's outline whose name is at `place`. */
export async function declarationAt(context: Context, file: Entry, place: Point) {
  const outline = await languageOf(context).outline(file.absolute, context.signal);
  const isHere = ({ line, column }: Point) => line === place.line && column === place.column;
  return flatten(outline).find(({ at, span }) => isHere(at) || isHere(span.start));
}

/** Where `written` stands as a whole word. Each point is on its last name. */
export function occurrences(lines: readonly string[], written: string): Point[] {
  const literal = written.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&");
  const word = new RegExp(`(?<![\\p{ID_Continue}$])${literal}(?![\\p{ID_Continue}$])`, "gu");
  const offset = written.length - lastName(written).length;
  return lines.flatMap((text, index) =>
    [...text.matchAll(word)].map((match) => ({
      line: index + 1,
      column: match.index + offset + 1,
    })),
  );
}

/** A word in the path of an import is defined too: by the start of the file that it names. */
function isImportPath({ at, definitions }: Candidate, lines: readonly string[]): boolean {
  const before = lines[at.line - 1]?.slice(0, at.column - 1) ?? "";
  return (
    /["'][\w@./~-]*$/.test(before) &&
    definitions.every(({ line, column }) => line === 1 && column === 1)
  );
}

/** The uses, such as `basket.add`, that mean a qualified name, such as `Cart.add`. */
async function membersOf(context: Context, symbol: string, uses: readonly Candidate[]) {
  const members: Candidate[] = [];
  for (const use of distinct(uses)) {
    for (const definition of use.definitions) {
      const file = await visibilityOf(context.workspace, definition.path);
      const found =
        typeof file === "string" ? undefined : await declarationAt(context, file, definition);
      if (found && answersTo(found, symbol)) members.push(use);
    }
  }
  return members;
}

/** Overloads, accessors and repeated uses share a definition, and are one symbol. */
function distinct(candidates: readonly Candidate[]): Candidate[] {
  const seen = new Set<string>();
  return candidates.filter(({ definitions }) => {
    const keys = definitions.map(({ path, line, column }) => `${path}:${line}:${column}`);
    const isNew = !keys.some((key) => seen.has(key));
    for (const key of keys) seen.add(key);
    return isNew;
  });
}

function ambiguous(
  file: Entry,
  symbol: string,
  candidates: readonly Candidate[],
  lines: readonly string[],
) {
  const shown = candidates.slice(0, 50).map(({ at, declared }) => {
    const what = declared
      ? `${declared.kind} ${declared.qualified}`
      : excerpt(lines[at.line - 1], at.column);
    return `line ${at.line}: ${what}`;
  });
  const rest = candidates.length - shown.length;
  return new PortholeError(
    "invalid",
    [
      `${quote(symbol)} names ${count(candidates.length, "symbol")} in ${file.label}. Call again with the line or a longer name, such as Class.method:`,
      ...shown,
      ...(rest > 0 ? [`and ${rest} more`] : []),
    ].join("\n"),
  );
}
