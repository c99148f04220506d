import path from "node:path";
import type { Context } from "../context";
import type { FileDiff } from "../git/diffs";
import { countMatches } from "../search/count";
import { fetchExcerpts } from "../search/excerpts";
import { extensionOf } from "../workspace/mime";
import { absolutePath } from "../workspace/workspace";
import type { Use } from "./callers";
import { linesBefore } from "./versions";

/** A name that a change takes away. No service can find its users any more, so text must. */
export interface RemovedName {
  readonly name: string;
  /** The label of the file that had it. */
  readonly from: string;
  /** Whether it is the name of the file itself, which moved or was deleted. */
  readonly isFile: boolean;
}

const identifier = String.raw`[\p{L}_$][\p{L}\p{N}_$]*`;
const declarations = [
  String.raw`^(?:[a-z]+(?:\([a-z]+\))? ){0,4}(?:function\*?|class|interface|type|enum|struct|trait|const|let|var|val|static) (${identifier})(?! ${identifier}\()`,
  String.raw`^[ \t]*(?:[a-z]+(?:\([a-z]+\))? ){0,4}(?:def|fn|fun|func(?: \([^)\n]*\))?) (${identifier})`,
  String.raw`^(?:module\.)?exports\.(${identifier}) =`,
  // A method, or a function of the C family.
  String.raw`^[ \t]*(?!.*\b(?:private|function|func|fn|fun|new|return)\b)(?:[\w<>[\],*&:?]+ ){0,5}\*?(${identifier})(?:<[^()]*>)?\(.*\)[^();=]*\{$`,
].map((source) => new RegExp(source, "u"));
const methodStart = new RegExp(
  String.raw`^\s+(?:(?!return|await)\w+ ){0,4}(${identifier})\($`,
  "u",
);
const keywords = new Set(["if", "for", "while", "switch", "catch", "with", "constructor", "main"]);
export const importLine = /^\s*(import|from|use|using|#\s*include)\b|\bfrom ["']|\brequire\b/;

/** Languages that can use one another's names. */
const families = [
  /^([cm]?[jt]sx?|vue|svelte|astro)$/,
  /^(c|h|cc|[ch]pp|cxx)$/,
  /^(java|kt|scala)$/,
];
const mostMentions = 200;

export function removedNames(diff: FileDiff): RemovedName[] {
  const { label, from = label, after } = diff.change;
  const before = publicNames(linesBefore(diff));
  const kept = publicNames(diff.lines);
  // A method's heading can take forms that the patterns miss, such as over several lines.
  const headings = new Set(diff.lines.map((line) => methodStart.exec(line)?.[1]));
  const names = [...before].filter((name) => !kept.has(name) && !headings.has(name));
  const isGone = before.size > 0 && (!after || from !== label);
  return [
    ...names.map((name) => ({ name, from, isFile: false })),
    ...(isGone ? [{ name: path.posix.parse(from).name, from, isFile: true }] : []),
  ];
}

/** What other files could use, by the look of the text: the old text has no outline. */
function publicNames(all: readonly string[]): Set<string> {
  const lines = all.filter((line) => line.length < 300);
  const isModule = lines.some((line) => /^(export|import .* from) /.test(line));
  const declared = lines
    .filter((line) => !isModule || /^(export\b|\s)/.test(line))
    .map((line) => declarations.map((pattern) => pattern.exec(line)?.[1]).find(Boolean));
  const listed = [
    ...lines.join("\n").matchAll(/^(?:export(?: type)?|module\.exports =) \{([^{}]*)\}/gm),
  ]
    .flatMap(([, list = ""]) => list.split(","))
    .map((item) => /([\p{L}\p{N}_$]+)\s*(?::|$)/u.exec(item)?.[1]);
  return new Set(
    [...declared, ...listed].flatMap((name) => (name && !keywords.has(name) ? [name] : [])),
  );
}

/** The lines outside the change that still hold such a name, in one search for them all. */
export async function findMentions(
  context: Context,
  removed: readonly RemovedName[],
  changed: ReadonlySet<string>,
  notes: string[],
): Promise<Use[]> {
  const word = (name: string) => name.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&");
  const whole = (source: string) =>
    String.raw`(?:^|[^\p{L}\p{N}_$])(?:${source})(?:[^\p{L}\p{N}_$]|$)`;
  const query = whole(removed.map(({ name }) => word(name)).join("|"));
  const pattern = { query, regex: true, caseSensitive: true };
  const census = await countMatches(context, pattern, {});
  const files = census.files.filter(
    ({ label }) => !changed.has(label) && removed.some(({ from }) => areAkin(from, label)),
  );
  const request = { files, contextLines: 0, afterLine: 0, most: mostMentions + 1 };
  const excerpts = await fetchExcerpts(context, pattern, request);
  notes.push(...census.notes);
  if (excerpts.length > mostMentions) {
    notes.push(`Only the first ${mostMentions} mentions of removed names were looked at.`);
  }
  const matchers = removed.map((each) => ({
    ...each,
    at: new RegExp(whole(word(each.name)), "u"),
  }));
  return excerpts.slice(0, mostMentions).flatMap(({ file, line, text }) => {
    const found = matchers.find(
      ({ at, from, isFile }) =>
        areAkin(from, file.label) && at.test(text) && (!isFile || importLine.test(text)),
    );
    if (!found) return [];
    const what = found.isFile
      ? `may import ${found.from}, which is gone`
      : `mentions ${found.name}, which ${found.from} no longer offers`;
    return [{ path: absolutePath(file), line, what: `${what} (a text match)`, atRisk: true }];
  });
}

function areAkin(first: string, second: string): boolean {
  const [one, other] = [extensionOf(first), extensionOf(second)];
  return one === other || families.some((family) => family.test(one) && family.test(other));
}
