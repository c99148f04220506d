import type { Context } from "../context";
import { gitObstacle, Repository } from "../git/repository";
import { listFiles } from "../workspace/files";
import { isDataFile } from "./data";

const suggesters: Record<string, (context: Context) => string[] | Promise<string[]>> = {
  target: async (context) => [...(await gitTargets(context)), ...(await fileLabels(context))],
  source: async (context) => (await fileLabels(context)).filter(isDataFile),
  focus: () => ["bugs", "security", "performance", "readability", "best practice", "tests"],
  language: () =>
    "typescript javascript python java csharp go rust c cpp php ruby kotlin swift sql shell".split(
      " ",
    ),
  analysis_type: () => ["summary", "trend", "quality", "correlation", "comparison"],
};

/** Values to offer for an argument that takes free text, told by its name. */
export async function suggestValues(context: Context, argument: string): Promise<string[]> {
  return Object.hasOwn(suggesters, argument) ? ((await suggesters[argument]?.(context)) ?? []) : [];
}

async function fileLabels(context: Context): Promise<string[]> {
  if (context.workspace.roots.length === 0) return [];
  const files = await Promise.all([context.workspace.openFiles(), listFiles(context)]);
  return files.flat().map((file) => file.label);
}

async function gitTargets({ host, workspace, signal }: Context): Promise<string[]> {
  if (gitObstacle(host)) return [];
  const targets: string[] = [];
  for (const root of workspace.roots) {
    const repository = await Repository.open(host, root, signal).catch(() => undefined);
    if (!repository) continue;
    const recent = [
      "for-each-ref",
      "--count=10",
      "--sort=-committerdate",
      "--format=%(refname:short)",
    ];
    const branches = await repository.ask([...recent, "refs/heads"]);
    targets.push("changes", "staged", ...(branches ? ["HEAD", ...branches.split("\n")] : []));
  }
  return targets;
}
