import path from "node:path";
import { relativeInside } from "../workspace/paths";
import type { Entry, Workspace } from "../workspace/workspace";

/** A `library` is an installed package outside the workspace: its signatures are no secret. */
export type Visibility = Entry | "denied" | "library" | "outside";

const libraryPath =
  /[\\/](node_modules|(site|dist)-packages|typeshed[\w-]*|\.cargo|\.rustup|pkg[\\/]mod)[\\/]/;

export async function visibilityOf(workspace: Workspace, absolute: string): Promise<Visibility> {
  const entry = await workspace.admit(absolute);
  if (entry) return entry;
  if (isInside(workspace, absolute)) return "denied";
  return libraryPath.test(absolute) ? "library" : "outside";
}

/** Whether what a service drew from these files may be shown. */
export async function mayQuote(workspace: Workspace, paths: readonly string[]): Promise<boolean> {
  const seen = await Promise.all(paths.map((each) => visibilityOf(workspace, each)));
  return seen.every((each) => each !== "denied" && each !== "outside");
}

/** Whether a service's text about `file` quotes the path of a denied file, as an import would. */
export function namesDenied(workspace: Workspace, file: Entry, text: string): boolean {
  return [...text.matchAll(/["']((?:\.{0,2}|[a-z]:)\/[^"'\n]+)(?=["'])/gi)].some(
    ([, name = ""]) => {
      const named = path.resolve(path.dirname(file.absolute), name);
      const spellings = [named, named.replace(/\.[cm]?js$/, "") + path.extname(file.absolute)];
      return spellings.some((each) => isInside(workspace, each) && !workspace.locate(each));
    },
  );
}

function isInside({ roots }: Workspace, absolute: string): boolean {
  return roots
    .flatMap((root) => [root.path, root.real])
    .some((folder) => relativeInside(folder, absolute) !== undefined);
}
