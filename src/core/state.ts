import { homedir } from "node:os";
import path from "node:path";

/** Where Porthole keeps what outlives a process. */
export function stateFolder(env = process.env, platform = process.platform): string {
  if (env.PORTHOLE_HOME) return path.resolve(env.PORTHOLE_HOME);
  const home = homedir();
  if (platform === "darwin") return path.join(home, "Library", "Application Support", "Porthole");
  if (platform === "win32")
    return path.join(env.LOCALAPPDATA ?? path.join(home, "AppData", "Local"), "Porthole");
  return path.join(env.XDG_STATE_HOME ?? path.join(home, ".local", "state"), "porthole");
}
