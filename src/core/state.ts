import { randomBytes } from "node:crypto";
import { mkdir, readdir, rename, rm, writeFile } from "node:fs/promises";
import { homedir } from "node:os";
import path from "node:path";
import { codeOf, isMissing } from "./errors";

/** Where Porthole keeps what outlives a process. */
export function stateFolder(env = process.env, platform = process.platform): string {
  if (env.PORTHOLE_HOME) return path.resolve(env.PORTHOLE_HOME);
  const home = homedir();
  if (platform === "darwin") return path.join(home, "Library", "Application Support", "Porthole");
  if (platform === "win32")
    return path.join(env.LOCALAPPDATA ?? path.join(home, "AppData", "Local"), "Porthole");
  return path.join(env.XDG_STATE_HOME ?? path.join(home, ".local", "state"), "porthole");
}

/** Creates a folder, and those above it, for the user alone. */
export async function makePrivateFolder(folder: string): Promise<void> {
  await mkdir(folder, { recursive: true, mode: 0o700 });
}

/** Replaces a file in one step, so that a reader or a crash never meets half of it. */
export async function writeAtomically(
  file: string,
  data: string | Buffer,
  mode = 0o600,
): Promise<void> {
  const temporary = path.join(
    path.dirname(file),
    `.porthole-${randomBytes(6).toString("hex")}.tmp`,
  );
  try {
    await writeFile(temporary, data, { mode, flag: "wx", flush: true });
    await rename(temporary, file);
  } catch (error) {
    await rm(temporary, { force: true });
    throw error;
  }
}

/** The names in a folder; none when it does not exist. */
export function namesIn(folder: string): Promise<string[]> {
  return readdir(folder).catch((error: unknown) => {
    if (isMissing(error)) return [];
    throw error;
  });
}

export function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === "EPERM";
  }
}
