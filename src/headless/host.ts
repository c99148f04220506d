import { statSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { isMissing, messageOf, PortholeError } from "../core/errors";
import type { Folder, Host, Log } from "../core/host";
import { parseSettings } from "../core/settings";
import { stateFolder } from "../core/state";
import { withEnvironment } from "./environment";
import { credentialFromEnvironment } from "./passwords";
import { DirectoryWatcher } from "./watcher";

export interface HostOptions {
  /** With none, the current folder. */
  readonly folders: readonly string[];
  /** The path of a settings file. */
  readonly config?: string;
  readonly allowWrites?: boolean;
  readonly log: Log;
}

/** The `Host` of a bare process. Its folders and settings are fixed for its life. */
export async function openHost({
  folders: paths,
  config,
  allowWrites,
  log,
}: HostOptions): Promise<Host> {
  const folders = toFolders(paths.length > 0 ? paths : ["."]);
  const configured = withEnvironment(
    config === undefined ? parseSettings({}) : await (await import("./config")).readConfig(config),
  );
  // Nobody is there to ask, so only the flag lets a change through.
  const writes = allowWrites && configured.writes !== "off" ? "allow" : "off";
  const settings = { ...configured, writes } as const;
  const roots = folders.map((folder) => folder.path);
  return {
    installFolder: installFolder(),
    stateFolder: stateFolder(),
    configFile: config && resolve(config),
    log,
    folders: () => folders,
    settings: () => settings,
    // To name a folder on the command line is to trust it.
    trusted: () => true,
    credential: (name, address) => Promise.resolve(credentialFromEnvironment(name, address)),
    onDidChange: () => ({ dispose: () => undefined }),
    watch: (listener) => new DirectoryWatcher(roots, listener, log),
  };
}

/** This code runs from a chunk in `dist`, or from `src/headless`. */
function installFolder(): string {
  const here = dirname(fileURLToPath(import.meta.url));
  return resolve(here, basename(here) === "headless" ? "../.." : "..");
}

function toFolders(paths: readonly string[]): Folder[] {
  return [...new Set(paths.map((path) => resolve(path)))].map((path) => {
    checkFolder(path);
    return { name: basename(path) || "root", path };
  });
}

function checkFolder(path: string): void {
  try {
    if (statSync(path).isDirectory()) return;
  } catch (error) {
    throw isMissing(error)
      ? new PortholeError("not_found", `There is no folder ${path}. Check the path.`)
      : new PortholeError("denied", `Cannot open ${path} (${messageOf(error)}). Check its mode.`);
  }
  throw new PortholeError("invalid", `${path} is a file. Give the folder that holds it.`);
}
