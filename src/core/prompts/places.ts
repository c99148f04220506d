import { readdirSync, statSync } from "node:fs";
import path from "node:path";
import { LRUCache } from "lru-cache";
import { isOwner } from "../access/client";
import type { Context } from "../context";
import { compareText } from "../words";
import type { Origin, PromptFile } from "./types";

export interface Place {
  readonly origin: Origin;
  readonly folder: string;
  /** What the labels of its files start with. */
  readonly prefix: string;
}

export const workspaceFolders = {
  workspace: ".porthole/prompts",
  copilot: ".github/prompts",
  claude: ".claude/commands",
} as const;

const deepestNamespace = 3;

/** One word, as clients want it. `@` is kept for versions. */
export function promptName(text: string): string {
  return text
    .normalize()
    .trim()
    .toLowerCase()
    .replace(/[\s@]+/g, "-");
}

export function isInWorkspace(origin: Origin): boolean {
  return origin in workspaceFolders;
}

export function personalFolder({ host }: Pick<Context, "host">): string {
  return path.join(host.stateFolder, "prompts");
}

/** Where prompts are looked for, in order of precedence. */
export function placesOf(context: Context): Place[] {
  const { host, workspace, client } = context;
  const roots = host.trusted() ? workspace.roots : [];
  const personal = {
    origin: "personal",
    folder: personalFolder(context),
    prefix: "personal: ",
  } as const;
  return [
    ...Object.entries(workspaceFolders).flatMap(([origin, folder]) =>
      roots.map((root) => ({
        origin: origin as Origin,
        folder: path.join(root.path, folder),
        prefix: `${root.prefix}${folder}/`,
      })),
    ),
    ...(isOwner(client) ? [personal] : []),
    {
      origin: "built-in",
      folder: path.join(host.installFolder, "media", "prompts"),
      prefix: "built-in: ",
    },
  ];
}

type Names = ReadonlyMap<string, readonly PromptFile[]>;

/** The prompt files of each place by name, before the policy. A render must not list a folder. */
export class FolderIndex {
  private readonly known = new LRUCache<string, { stamp: string; names: Names }>({ max: 100 });

  names(place: Place): Names {
    const stats = statOf(place.folder);
    if (!stats?.isDirectory()) return new Map();
    const stamp = `${stats.ino} ${stats.ctimeMs} ${place.prefix}`;
    const known = this.known.get(place.folder);
    if (known?.stamp === stamp) return known.names;

    const names = new Map<string, PromptFile[]>();
    for (const file of filesIn(place))
      names.set(file.name, [...(names.get(file.name) ?? []), file]);
    // A change within one tick of the disk's clock leaves the time as it was, and so does one in a subfolder.
    const tick = stats.ctimeMs % 1000 === 0 ? 2000 : 50;
    if (Date.now() - stats.ctimeMs > tick && place.origin !== "claude")
      this.known.set(place.folder, { stamp, names });
    return names;
  }
}

export function statOf(file: string) {
  try {
    return statSync(file, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

function filesIn(place: Place, below: readonly string[] = []): PromptFile[] {
  const { origin, prefix } = place;
  const folder = path.join(place.folder, ...below);
  const suffix = origin === "copilot" ? /\.prompt\.md$/i : /\.md$/i;
  let entries;
  try {
    entries = readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
  return entries
    .filter(({ name }) => !name.startsWith("."))
    .sort((first, second) => compareText(first.name, second.name))
    .flatMap((entry) => {
      const steps = [...below, entry.name];
      if (entry.isDirectory())
        return origin === "claude" && below.length < deepestNamespace ? filesIn(place, steps) : [];
      if (!suffix.test(entry.name) || /^readme\.md$/i.test(entry.name)) return [];
      const name = promptName(steps.join(":").replace(suffix, ""));
      return [
        { name, origin, path: path.join(folder, entry.name), label: prefix + steps.join("/") },
      ];
    });
}
