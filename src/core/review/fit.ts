import type { FileDiff } from "../git/diffs";
import type { Material, Part } from "../prompts/material";
import { TokenBudget } from "../prompts/tokens";
import { count, lineRange, quote } from "../words";
import { formatHunks } from "../workspace/hunks";
import { numberLines } from "../workspace/lines";
import { extensionOf } from "../workspace/mime";
import type { Insight } from "./insight";
import { nameSome } from "./sources";

/** What the `code_review` template reads. */
export interface Review extends Material {
  readonly problems: string;
  readonly callers: string;
  readonly enclosing: Part[];
  /** Whether the findings can be shown in the editor. */
  readonly postable: boolean;
}

export interface Diffs {
  /** How git_changes names the change. */
  readonly target: string;
  readonly source: readonly FileDiff[];
  readonly generated: readonly FileDiff[];
  /** How many files the change has, compared or not. */
  readonly total: number;
}

/** What may be spent ahead of the code, so that neither can crowd the other out. */
const shares = { callers: 6000, problems: 2500 };
/** How many of the files that did not fit are named. */
const mostNamed = 30;

/** Entries that are taken in order, over more than one turn at the budget. */
class Entries {
  readonly kept: string[] = [];

  constructor(private readonly all: readonly string[]) {}

  async take(budget: TokenBudget, share = Infinity, upTo = this.all.length): Promise<void> {
    const allowance = new TokenBudget(share);
    for (const entry of this.all.slice(this.kept.length, upTo)) {
      const text = `${entry}\n\n`;
      if (!(await allowance.take(text)) || !(await budget.take(text))) return;
      this.kept.push(entry);
    }
  }
}

/**
 * Spends the budget in order of worth: callers that may be broken, problems, the code, the other
 * callers and problems, enclosing functions, and last whatever `fitRest` adds.
 */
export async function fitReview(
  insight: Insight,
  budget: TokenBudget,
  fitCode: () => Promise<Material>,
  fitRest?: (material: Material) => Promise<void>,
): Promise<Omit<Review, "postable">> {
  const notes = await budget.takeLines(insight.notes);
  const callers = new Entries(insight.callers.map(({ text }) => text));
  const problems = new Entries(insight.problems);
  const urgent = insight.callers.filter(({ urgency }) => urgency > 0).length;
  await callers.take(budget, shares.callers, urgent);
  await problems.take(budget, shares.problems);
  const material = await fitCode();
  await callers.take(budget, shares.callers);
  await problems.take(budget, shares.problems);

  const enclosing: Part[] = [];
  const unshown: string[] = [];
  for (const { file, name, first, last } of insight.enclosing) {
    const { label } = file.entry;
    const title = `${name} in ${label} (${lineRange(first, last)})`;
    const text = numberLines(file.diff.lines.slice(first - 1, last), first).join("\n");
    const part = { title, language: extensionOf(label), text };
    const hasDiff = material.parts.some((each) => each.title === file.diff.title);
    if (hasDiff && (await budget.take(asMarkdown(part)))) enclosing.push(part);
    else unshown.push(title);
  }
  await fitRest?.(material);

  const { omitted } = material;
  const otherCallers = insight.callers.slice(callers.kept.length).map(({ label }) => label);
  const otherProblems = insight.problems.length - problems.kept.length;
  if (otherCallers.length > 0) {
    const what = count(otherCallers.length, "more caller");
    omitted.push(`${what}, in ${nameSome(otherCallers)}: call find_references`);
  }
  if (otherProblems > 0)
    omitted.push(`${count(otherProblems, "more problem")}: call get_diagnostics`);
  if (unshown.length > 0) omitted.push(`the whole of ${nameSome(unshown)}: call read_file`);
  return {
    ...material,
    notes: [...material.notes, ...notes],
    problems: problems.kept.join("\n"),
    callers: callers.kept.join("\n\n"),
    enclosing,
  };
}

export function fitChanges(
  subject: string,
  notes: string[],
  { target, source, generated, total }: Diffs,
  insight: Insight,
  budget: TokenBudget,
): Promise<Omit<Review, "postable">> {
  const material: Material = { subject, parts: [], omitted: [], notes };
  let unnamed = total - source.length - generated.length;
  const leaveOut = (what: string, { change }: FileDiff) => {
    const call = `call git_changes with target ${quote(target)} and path ${quote(change.label)}`;
    if (material.omitted.length < mostNamed) material.omitted.push(`${what}: ${call}`);
    else unnamed++;
  };
  /** With `mayCut`, a diff that is too long gives its start. */
  const fit = async (diffs: readonly FileDiff[], mayCut: boolean) => {
    for (const diff of diffs) {
      const lines = formatHunks(diff.hunks);
      const part = { title: diff.title, language: "diff", text: lines.join("\n") };
      if (await budget.take(asMarkdown(part))) {
        material.parts.push(part);
        continue;
      }
      const kept = mayCut ? await budget.takeLines(lines) : [];
      if (kept.length > 0) material.parts.push({ ...part, text: kept.join("\n") });
      leaveOut(kept.length > 0 ? `the rest of ${diff.title}` : diff.title, diff);
    }
    return material;
  };
  return fitReview(
    insight,
    budget,
    () => fit(source, source.length === 1),
    async () => {
      await fit(generated, total === 1);
      if (unnamed === 0) return;
      material.omitted.push(
        `${count(unnamed, "more file")}: call git_changes with target ${quote(target)}`,
      );
    },
  );
}

/** What a part costs once the template has framed it. */
function asMarkdown({ title, language, text }: Part): string {
  return `### ${title}\n\n\`\`\`${language}\n${text}\n\`\`\`\n\n`;
}
