import type { Context } from "../context";
import { PortholeError } from "../errors";
import { count } from "../words";
import { byLabel } from "../workspace/files";
import { isWithin, meansEverything, type WorkspacePath } from "../workspace/workspace";
import { type ChangeRecord, commitRecords, statusRecords, unchangedRecords } from "./records";
import { Repository } from "./repository";
import { resolveTarget, unknownTarget } from "./targets";

export interface FileChange extends WorkspacePath, Pick<ChangeRecord, "before" | "after"> {
  readonly repository: Repository;
  /** The old label of a renamed file. */
  readonly from?: string;
}

export interface ChangeSet {
  /** What is compared, such as "the staged changes". */
  readonly title: string;
  /** In the order of their labels. */
  readonly files: FileChange[];
  readonly notes: string[];
}

/** The files that a target changes, less those that are denied under either of their names. */
export async function listChanges(
  context: Context,
  target = "changes",
  path?: string,
): Promise<ChangeSet> {
  const { workspace, host, signal } = context;
  const given =
    path === undefined || meansEverything(path) ? undefined : await workspace.resolve(path);
  const files: FileChange[] = [];
  const notes: string[] = [];
  const titles = new Set<string>();
  let repositories = 0;
  let withheld = 0;
  for (const scope of given ? [given] : await workspace.scopes()) {
    const repository = await Repository.open(host, scope.root, signal);
    if (repository) repositories++;
    const found = repository && (await recordsOf(context, repository, target));
    if (!found) {
      notes.push(
        `${scope.root.name} ${repository ? `has no ${target}` : "is not in a git repository"}.`,
      );
      continue;
    }
    titles.add(found.title);
    const name = (printed: string) => {
      const relative = repository.relative(printed);
      return relative === undefined ? undefined : workspace.name(scope.root, relative);
    };
    for (const { path: printed, from: printedFrom, before, after } of found.records) {
      const file = name(printed);
      const from = printedFrom === undefined ? file : name(printedFrom);
      if (!file || !from) withheld++;
      else if (isWithin(file, scope) || isWithin(from, scope)) {
        files.push({
          ...file,
          repository,
          before,
          after,
          from: from === file ? undefined : from.label,
        });
      }
    }
  }
  if (repositories === 0) {
    throw new PortholeError(
      "unavailable",
      `${notes.join(" ")} Run git init there, or name the files to read.`,
    );
  }
  if (titles.size === 0) throw unknownTarget(target);
  if (withheld > 0 && !given)
    notes.push(`The access policy withholds ${count(withheld, "changed file")}.`);
  return { title: [...titles].join(" and "), files: files.sort(byLabel), notes };
}

/** The uncommitted changes where git can tell them, for callers that do without otherwise. */
export async function changedFiles(context: Context): Promise<FileChange[]> {
  try {
    return (await listChanges(context)).files;
  } catch (error) {
    if (error instanceof PortholeError && error.kind === "unavailable") return [];
    throw error;
  }
}

async function recordsOf(context: Context, repository: Repository, target: string) {
  if (target === "staged") {
    return { title: "the staged changes", records: await statusRecords(repository, true) };
  }
  if (target !== "changes") {
    const comparison = await resolveTarget(repository, target);
    return comparison && { ...comparison, records: await commitRecords(repository, comparison) };
  }
  const records = await statusRecords(repository, false);
  const known = new Set(records.map((record) => repository.relative(record.path)));
  const unsaved = (await context.workspace.unsavedFiles())
    .filter((file) => file.root === repository.root && !known.has(file.relative))
    .map((file) => file.relative);
  return {
    title: "the uncommitted changes",
    records: [...records, ...(await unchangedRecords(repository, unsaved))],
  };
}
