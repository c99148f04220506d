import { realpathSync } from "node:fs";
import type { Folder } from "../host";
import { relativeInside } from "./paths";

/** A workspace folder. */
export interface Root extends Folder {
  readonly real: string;
  /** What its files' labels start with: the folder's name and a slash, where there are several. */
  readonly prefix: string;
  /** Where the state folder lies inside it, in lower case. That holds other workspaces' files. */
  readonly sealed?: string;
}

export const noFolderAdvice =
  "No folder is open in this window. Open one with File > Open Folder, then try again.";

export function toRoots(folders: readonly Folder[], stateFolder?: string): Root[] {
  const taken = new Set<string>();
  return folders.map((folder) => {
    let name = folder.name;
    for (let number = 2; taken.has(name); number++) name = `${folder.name}-${number}`;
    taken.add(name);
    const prefix = folders.length > 1 ? `${name}/` : "";
    const real = realFolder(folder.path);
    const inside =
      stateFolder &&
      (relativeInside(folder.path, stateFolder) ?? relativeInside(real, realFolder(stateFolder)));
    return { name, path: folder.path, real, prefix, sealed: inside?.toLowerCase() };
  });
}

function realFolder(folder: string): string {
  try {
    return realpathSync.native(folder);
  } catch {
    // A folder that is gone must not take the others with it.
    return folder;
  }
}
