import type { Context } from "../context";
import type { FileChange } from "../git/changes";
import type { FileDiff } from "../git/diffs";
import type { LanguageServices } from "../language/services";
import type { Entry } from "../workspace/workspace";
import { type Caller, describeUses, findUses } from "./callers";
import { checkFiles, listProblems } from "./problems";
import { findMentions, removedNames } from "./removed";
import { nameSome, type Pace, Sources } from "./sources";
import { type Enclosing, readOutline } from "./symbols";
import { type Lines, type LiveFile, reviewedLine, toLive } from "./versions";

/** What the editor knows about the code under review, beyond its text. */
export interface Insight {
  readonly problems: readonly string[];
  readonly callers: readonly Caller[];
  readonly enclosing: readonly Enclosing[];
  readonly notes: readonly string[];
}

const nothing: Insight = { problems: [], callers: [], enclosing: [], notes: [] };
const mostRemovedNames = 100;

/** The problems on some lines of a file. */
export async function inspectFile(
  context: Context,
  entry: Entry,
  ranges: readonly Lines[],
  pace: Pace,
): Promise<Insight> {
  const language = context.host.editor?.language;
  if (!language) return { ...nothing, notes: [withoutEditor("the compiler's problems")] };
  const sources = new Sources(context, pace);
  const isShown = ({ line }: { line: number }) =>
    ranges.some(({ first, last }) => first <= line && line <= last);
  const files = (await checkFiles(sources, language, "problems", [entry])).map((file) => {
    const problems = file.problems.filter(isShown);
    const hasOthers = problems.length < file.problems.length;
    if (hasOthers) sources.notes.push(`${entry.label} has problems on other lines.`);
    return { ...file, problems, isFresh: file.isFresh && !hasOthers };
  });
  return { ...nothing, problems: listProblems(files), notes: sources.notes };
}

/** `diffs` are those worth a service's time; `changes` is the whole change. */
export async function inspectChanges(
  context: Context,
  diffs: readonly FileDiff[],
  changes: readonly FileChange[],
  pace: Pace,
): Promise<Insight> {
  const language = context.host.editor?.language;
  if (!language) {
    const missing =
      "the compiler's problems, the enclosing functions and the callers in other files";
    return { ...nothing, notes: [withoutEditor(missing)] };
  }
  const sources = new Sources(context, pace);
  const changed = new Set(changes.map(({ label }) => label));
  const files = await findLiveFiles(sources, diffs);
  const [problems, { callers, enclosing }] = await sources.both(
    () => findProblems(sources, language, files),
    async () => {
      const [{ enclosing, uses }, mentions] = await sources.both(
        () => followSymbols(sources, language, files),
        () => followRemoved(sources, diffs, changed),
      );
      const callers = await describeUses(sources, language, [...uses, ...mentions], changed);
      return { callers, enclosing };
    },
  );
  if (callers.length > 0 && changes.some(({ after }) => after?.id !== undefined)) {
    sources.notes.push("Callers are shown as the workspace has them now, not as git has them.");
  }
  // Sorted, so that the prompt does not depend on which source answered first.
  return { problems, callers, enclosing, notes: [...new Set(sources.notes)].sort() };
}

function withoutEditor(missing: string): string {
  return `Porthole runs without an editor here. In VS Code, this review would also have ${missing}.`;
}

async function findLiveFiles(sources: Sources, diffs: readonly FileDiff[]): Promise<LiveFile[]> {
  const gone: string[] = [];
  const texts = diffs.filter(({ lines }) => lines.length > 0);
  const files = await sources.collect("context", texts, async (diff, context) => {
    const file = await toLive(context, diff);
    if (!file) gone.push(diff.change.label);
    return file ? [file] : [];
  });
  const drifted = files.filter(({ drift }) => drift.length > 0).map(({ entry }) => entry.label);
  if (gone.length > 0) {
    sources.notes.push(
      `The workspace does not have ${nameSome(gone.sort())} now, so the editor can add nothing.`,
    );
  }
  if (drifted.length > 0) {
    sources.notes.push(
      `The workspace's text of ${nameSome(drifted)} differs from the reviewed text. Problems come from the workspace's text, and both they and enclosing functions are given only where the two agree, on the reviewed lines. read_file and post_review count the workspace's lines.`,
    );
  }
  return files;
}

async function findProblems(
  sources: Sources,
  language: LanguageServices,
  files: readonly LiveFile[],
): Promise<string[]> {
  const entries = files.map(({ entry }) => entry);
  const checked = await checkFiles(sources, language, "problems", entries);
  return listProblems(
    checked.map((result) => {
      const file = files.find(({ entry }) => entry === result.entry);
      if (!file?.drift.length) return result;
      const problems = result.problems.flatMap((problem) => {
        const line = reviewedLine(file, problem.line);
        return line === undefined ? [] : [{ ...problem, line }];
      });
      // That the live text is clean says nothing of the reviewed text.
      return { ...result, problems, isFresh: false };
    }),
  );
}

async function followSymbols(
  sources: Sources,
  language: LanguageServices,
  files: readonly LiveFile[],
) {
  const unknown: string[] = [];
  const edited = files.filter(({ diff }) => diff.hunks.length > 0);
  const outlines = await sources.collect("functions and callers", edited, async (file, context) => {
    const outline = await language.outline(file.entry.absolute, context.signal);
    if (!outline) unknown.push(file.entry.label);
    return outline ? [readOutline(file, outline)] : [];
  });
  if (unknown.length > 0) {
    sources.notes.push(
      `No language service lists the symbols of ${nameSome(unknown.sort())}: callers are unknown.`,
    );
  }
  const changed = outlines.flatMap((outline) => outline.changed);
  return {
    enclosing: outlines.flatMap((outline) => outline.enclosing),
    uses: await findUses(sources, language, changed),
  };
}

function followRemoved(sources: Sources, diffs: readonly FileDiff[], changed: ReadonlySet<string>) {
  const removed = diffs.flatMap(removedNames);
  const skipped = removed.splice(mostRemovedNames).map(({ name }) => name);
  if (skipped.length > 0) {
    sources.notes.push(
      `Uses of the removed ${nameSome(skipped)} were not sought: use search_text.`,
    );
  }
  return sources.collect(
    "uses of removed names",
    removed.length > 0 ? [removed] : [],
    (names, context) => findMentions(context, names, changed, sources.notes),
  );
}
