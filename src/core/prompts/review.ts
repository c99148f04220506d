import type { Context } from "../context";
import { PortholeError } from "../errors";
import { type ChangeSet, listChanges } from "../git/changes";
import { diffFiles } from "../git/diffs";
import type { PromptValues } from "../service";
import { count, lineRange, quote } from "../words";
import { formatHunks } from "../workspace/hunks";
import { splitLines } from "../workspace/lines";
import { type Active, exists } from "../workspace/workspace";
import { fitPassages, type Material, readPassage } from "./material";
import type { TokenBudget } from "./tokens";

/** How many of the files that did not fit are named. */
const mostNamed = 30;

/** The code to review: what was given, else the selection, else the changes, else the active file. */
export async function gatherReview(
  context: Context,
  values: PromptValues,
  budget: TokenBudget,
): Promise<Material> {
  const { code, target, language = "" } = values;
  if (code !== undefined && target !== undefined) {
    throw new PortholeError("invalid", "Give either target or code, not both.");
  }
  if (code !== undefined) {
    return fitPassages(
      "the code below",
      [{ title: "The code", language, lines: splitLines(code), start: 1 }],
      budget,
    );
  }
  if (target !== undefined) return reviewTarget(context, target, budget);

  const active = await context.workspace.active();
  // Quietly reviewing something else would pass for a review of what the user is looking at.
  if (active === "denied" && context.host.editor?.active()?.selections.length) throw withheld();
  if (typeof active === "object" && active.document.selections.length > 0)
    return reviewSelection(active, budget);
  const changes = await listChanges(context).catch((error: unknown) => {
    if (error instanceof PortholeError && error.kind === "unavailable") return undefined;
    throw error;
  });
  if (changes?.files.length) return reviewChanges(context, changes, "changes", budget);
  if (active === "denied") throw withheld();
  if (active?.entry) return reviewTarget(context, active.entry.absolute, budget);
  const lines = splitLines(active?.document.text() ?? "");
  if (active && lines.length > 0) {
    return fitPassages(
      active.label,
      [{ title: active.label, language: active.document.language, lines, start: 1 }],
      budget,
    );
  }
  throw new PortholeError(
    "needs_input",
    "There is no selection, change or active file to review. Give a target (a file, a commit or a branch) or some code.",
  );
}

function withheld(): PortholeError {
  return new PortholeError(
    "denied",
    "The active file is denied or outside the workspace, so it is not sent. Open another file, or give a target.",
  );
}

function reviewSelection(
  { document, entry, label }: Active,
  budget: TokenBudget,
): Promise<Material> {
  const passages = document.selections.map(({ startLine, endLine, text }) => ({
    title: `${label} (${lineRange(startLine, endLine)})`,
    language: document.language,
    lines: splitLines(text),
    start: startLine,
    path: entry?.label,
  }));
  return fitPassages(`the selection in ${label}`, passages, budget);
}

/** A file wins over a branch of the same name, as `./` can force one and `heads/` the other. */
async function reviewTarget(
  context: Context,
  target: string,
  budget: TokenBudget,
): Promise<Material> {
  const [, kind, scope] = /^(changes|staged)(?::(.+))?$/s.exec(target) ?? [];
  if (kind) return reviewChanges(context, await listChanges(context, kind, scope), kind, budget);

  const [, name = target, first, last = first] = /^(.+):(\d+)(?:-(\d+))?$/s.exec(target) ?? [];
  const entry = await context.workspace.resolve(name).catch((error: unknown) => {
    if (error instanceof PortholeError) return error;
    throw error;
  });
  if (entry instanceof PortholeError || !exists(entry)) {
    const changes = await listChanges(context, target).catch((error: unknown) => {
      if (!(error instanceof PortholeError) || error.kind === "invalid") throw error;
      if (entry instanceof PortholeError) throw entry;
      throw new PortholeError(
        "not_found",
        `${quote(target)} is not a file, a commit or a branch here. Give a path, path:10-40, changes, staged, a commit, a branch or a range.`,
      );
    });
    return reviewChanges(context, changes, target, budget);
  }
  if (entry.stats?.isDirectory()) return reviewTarget(context, `changes:${entry.absolute}`, budget);
  const file = await context.workspace.file(entry.absolute);
  const passage = await readPassage(
    context,
    file,
    Math.max(1, Number(first ?? 1)),
    last === undefined ? undefined : Number(last),
  );
  return fitPassages(file.label, [passage], budget);
}

async function reviewChanges(
  context: Context,
  { title, files, notes }: ChangeSet,
  target: string,
  budget: TokenBudget,
): Promise<Material> {
  if (files.length === 0) {
    throw new PortholeError(
      "needs_input",
      [`There is nothing to review in ${title}.`, ...notes, "Give another target."].join(" "),
    );
  }
  const material: Material = { subject: title, parts: [], omitted: [], notes };
  let seen = 0;
  for await (const diff of diffFiles(context, files)) {
    seen++;
    const lines = formatHunks(diff.hunks);
    const whole = await budget.take(
      `### ${diff.title}\n\`\`\`diff\n${lines.join("\n")}\n\`\`\`\n\n`,
    );
    const kept = whole ? lines : files.length === 1 ? await budget.takeLines(lines) : [];
    if (whole || kept.length > 0)
      material.parts.push({ title: diff.title, language: "diff", text: kept.join("\n") });
    if (whole) continue;
    const what = kept.length > 0 ? `the rest of ${diff.title}` : diff.title;
    const call = `call git_changes with target ${quote(target)} and path ${quote(diff.change.label)}`;
    if (material.omitted.push(`${what}: ${call}`) === mostNamed) break;
  }
  if (seen < files.length) {
    material.omitted.push(
      `${count(files.length - seen, "more file")}: call git_changes with target ${quote(target)}`,
    );
  }
  return material;
}
