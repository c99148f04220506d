import { mkdtemp, rm, stat } from "node:fs/promises";
import path from "node:path";
import { codeOf, messageOf } from "../../core/errors";
import { makePrivateFolder, writeAtomically } from "../../core/state";
import { version } from "../../core/version";
import { listWindows, realFolder, windowHolding } from "../../core/windows";
import { count } from "../../core/words";
import type { Outcome } from "./finding";

export async function checkStateFolder(folder: string): Promise<Outcome> {
  try {
    await makePrivateFolder(folder);
    const probe = await mkdtemp(path.join(folder, "doctor-"));
    await writeAtomically(path.join(probe, "probe"), "probe").finally(() =>
      rm(probe, { recursive: true }),
    );
  } catch (error) {
    throw new Error(
      `Cannot write in ${folder} (${codeOf(error) ?? messageOf(error)}). Make it a folder of your own, or set PORTHOLE_HOME to one.`,
      { cause: error },
    );
  }
  if (process.platform !== "win32" && (await stat(folder)).mode & 0o022)
    throw new Error(`Other users can write in ${folder}. Run chmod 700 on it.`);
  return `${folder} is writable.`;
}

export async function checkWindows(stateFolder: string, here: string): Promise<Outcome> {
  const windows = await listWindows(stateFolder);
  const holder = windowHolding(windows, await realFolder(here));
  const open = count(windows.length, "window is", "windows are");
  if (!holder) {
    return {
      note: `${open} open, none on this folder, so an agent here sees no unsaved text or language tools. For those, open the folder in VS Code.`,
    };
  }
  const seen = `${open} open. Process ${holder.window.pid} has ${holder.folder}.`;
  if (holder.window.version === version) return seen;
  return {
    note: `${seen} It runs Porthole ${holder.window.version}, and this is ${version}. Update the older one, and reload the window.`,
  };
}
