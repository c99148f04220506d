import { admitProblems } from "../language/problems";
import type { LanguageServices, Problem } from "../language/services";
import { cut } from "../words";
import type { Entry } from "../workspace/workspace";
import { nameSome, type Sources } from "./sources";

export interface Checked {
  readonly entry: Entry;
  readonly isFresh: boolean;
  /** Errors and warnings. */
  readonly problems: readonly Problem[];
}

/** Asks for the files' problems, and notes each file whose answer cannot be relied on. */
export async function checkFiles(
  sources: Sources,
  language: LanguageServices,
  subject: string,
  entries: readonly Entry[],
): Promise<Checked[]> {
  // A file at a time, so that a slow one does not cost the others their answers.
  const answers = await sources.collect(subject, entries, async (entry, { signal, workspace }) =>
    Promise.all(
      (await language.diagnostics([entry.absolute], signal)).map(async ({ status, problems }) => ({
        entry,
        status,
        problems: await admitProblems(workspace, entry, problems),
      })),
    ),
  );
  const note = (status: string, say: (files: string) => string) => {
    const labels = answers.filter((each) => each.status === status).map(({ entry }) => entry.label);
    if (labels.length > 0) sources.notes.push(say(nameSome(labels)));
  };
  note("timed out", (files) => `The check of ${files} timed out: problems may be missing or old.`);
  note("not analysed", (files) => `No language service analysed ${files}: problems are unknown.`);
  return answers.map(({ entry, status, problems }) => ({
    entry,
    isFresh: status === "fresh",
    problems: problems.filter(({ severity }) => severity === "error" || severity === "warning"),
  }));
}

export function describeProblem(label: string, { line, severity, message, code }: Problem): string {
  const source = code === undefined ? "" : ` (${code})`;
  return `${label}:${line}: ${severity}: ${shorten(message.replace(/\s+/g, " "))}${source}`;
}

/** One entry a problem, errors first, after a line for the files known to have none. */
export function listProblems(files: readonly Checked[]): string[] {
  const clean = files.filter(({ isFresh, problems }) => isFresh && problems.length === 0);
  const of = (severity: string) =>
    files.flatMap(({ entry, problems }) =>
      problems
        .filter((problem) => problem.severity === severity)
        .map((problem) => describeProblem(entry.label, problem)),
    );
  const labels = nameSome(clean.map(({ entry }) => entry.label));
  return [
    ...(labels ? [`No errors or warnings in ${labels}.`] : []),
    ...of("error"),
    ...of("warning"),
  ];
}

export function shorten(text: string): string {
  return text.length > 400 ? `${cut(text, 400)}…` : text;
}
