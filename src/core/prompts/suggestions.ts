import type { Context } from "../context";
import { listSources, listTables } from "../data/explore";
import { gitObstacle, Repository } from "../git/repository";
import type { PromptValues } from "../service";
import { listFiles } from "../workspace/files";

type Values = readonly string[];

const suggesters: Record<
  string,
  (context: Context, known: PromptValues) => Values | Promise<Values>
> = {
  target: async (context) => [...(await gitTargets(context)), ...(await fileLabels(context))],
  async source(context) {
    const { connections, files } = await listSources(context);
    return [...connections.map(({ name }) => name), ...files];
  },
  table: (context, { source }) => (source ? listTables(context, source) : []),
  path: fileLabels,
  file: fileLabels,
  focus: () => ["bugs", "security", "performance", "readability", "best practice", "tests"],
  language: () =>
    "typescript javascript python java csharp go rust c cpp php ruby kotlin swift sql shell".split(
      " ",
    ),
  analysis_type: () => ["summary", "trend", "quality", "correlation", "comparison"],
};

/** Values to offer for an argument that takes free text, told by its name. */
export async function suggestValues(
  context: Context,
  argument: string,
  known: PromptValues = {},
): Promise<Values> {
  return Object.hasOwn(suggesters, argument)
    ? ((await suggesters[argument]?.(context, known)) ?? [])
    : [];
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
