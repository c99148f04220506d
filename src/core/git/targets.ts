import { PortholeError } from "../errors";
import { quote } from "../words";
import type { Repository } from "./repository";

/** Two commits to compare. A first commit has no base. */
export interface Comparison {
  readonly title: string;
  readonly base?: string;
  readonly tip: string;
}

const defaultBranches = ["refs/remotes/origin/HEAD", "refs/heads/main", "refs/heads/master"];

export function unknownTarget(target: string): PortholeError {
  return new PortholeError(
    "not_found",
    `git knows no commit, branch or range ${quote(target)}. Use "changes", "staged", a commit, a branch, or a range such as main..HEAD.`,
  );
}

/** What a commit, a branch or a range stands for; nothing when this repository does not know it. */
export async function resolveTarget(
  repository: Repository,
  target: string,
): Promise<Comparison | undefined> {
  const range = /^(.*?)(\.{2,3})(.*)$/.exec(target);
  if (range) {
    const [from, to] = [range[1] || "HEAD", range[3] || "HEAD"];
    if (range[2] === "...") return sinceMergeBase(repository, from, to);
    const [base, tip] = await Promise.all([commitOf(repository, from), commitOf(repository, to)]);
    return base && tip ? { title: `the changes from ${from} to ${to}`, base, tip } : undefined;
  }
  const tip = await commitOf(repository, target);
  if (!tip) return undefined;
  const name = await repository.ask(["rev-parse", "--symbolic-full-name", target]);
  if (!/^(HEAD|@)$/.test(target) && /^refs\/(heads|remotes)\//.test(name ?? "")) {
    return compareBranch(repository, target, tip);
  }
  return { title: `commit ${tip.slice(0, 10)}`, base: await commitOf(repository, `${tip}^`), tip };
}

/** A branch that the current work grew from means that work; any other means its own. */
async function compareBranch(repository: Repository, branch: string, tip: string) {
  const [head, shared, ...trunks] = await Promise.all([
    commitOf(repository, "HEAD"),
    repository.ask(["merge-base", tip, "HEAD"]),
    ...defaultBranches.map((name) =>
      repository.ask(["rev-parse", "-q", "--verify", "--abbrev-ref", name]),
    ),
  ]);
  const trunk = trunks.find(Boolean) ?? "HEAD";
  const isBase = tip !== head && (shared === tip || trunks.includes(branch));
  return isBase
    ? sinceMergeBase(repository, branch, "HEAD")
    : sinceMergeBase(repository, trunk, branch);
}

async function sinceMergeBase(
  repository: Repository,
  from: string,
  to: string,
): Promise<Comparison | undefined> {
  const [start, tip] = await Promise.all([commitOf(repository, from), commitOf(repository, to)]);
  if (!start || !tip) return undefined;
  const base = await repository.ask(["merge-base", start, tip]);
  if (base) return { title: `the changes on ${to} since it left ${from}`, base, tip };
  throw new PortholeError(
    "invalid",
    `${from} and ${to} share no history here. Fetch more of it, or compare them directly with ${from}..${to}.`,
  );
}

async function commitOf(repository: Repository, name: string): Promise<string | undefined> {
  // Git would take a leading dash for an option, and a caret for "not".
  if (/^[-^]|\0/.test(name)) return undefined;
  return repository.ask(["rev-parse", "--quiet", "--verify", `${name}^{commit}`]);
}
