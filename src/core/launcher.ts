import { readFile } from "node:fs/promises";
import path from "node:path";
import { makePrivateFolder, writeAtomically } from "./state";

export interface LaunchCommand {
  command: string;
  args: string[];
  env?: Record<string, string>;
}

interface Installation {
  readonly stateFolder: string;
  readonly installFolder: string;
}

const MOVED = "Porthole has moved or was removed. Open the editor once, then try again.";

/** Runs the CLI with no Node installed, and stays the same across updates. Append its arguments. */
export function launchCommand(stateFolder: string, platform = process.platform): LaunchCommand {
  const file = launcherFile(stateFolder, platform);
  // Without a shell, a client cannot spawn a batch file. After `call`, cmd strips no quotes.
  return platform === "win32"
    ? { command: "cmd.exe", args: ["/d", "/c", "call", file] }
    : { command: file, args: [] };
}

export function launcherFile(stateFolder: string, platform = process.platform): string {
  return path.join(stateFolder, "bin", platform === "win32" ? "porthole.cmd" : "porthole");
}

/** Points the launcher at this installation and runtime. Writes only if either has moved. */
export async function refreshLauncher(
  { stateFolder, installFolder }: Installation,
  runtime = process.execPath,
  platform = process.platform,
): Promise<void> {
  const file = launcherFile(stateFolder, platform);
  const script = platform === "win32" ? batchScript : shellScript;
  const text = script(runtime, path.join(installFolder, "dist", "cli.js"), stateFolder);
  if (text === (await readFile(file, "utf8").catch(() => undefined))) return;
  await makePrivateFolder(path.dirname(file));
  await writeAtomically(file, text, 0o700);
}

// Each script names the state folder, because clients start servers with a bare environment.

function shellScript(runtime: string, cli: string, stateFolder: string): string {
  const quote = (text: string) => `'${text.replaceAll("'", String.raw`'\''`)}'`;
  return `#!/bin/sh
# Porthole rewrites this file when the extension or the editor moves.
runtime=${quote(runtime)}
cli=${quote(cli)}
[ -x "$runtime" ] || runtime=$(command -v node)
[ -x "$runtime" ] && [ -f "$cli" ] || { echo ${quote(MOVED)} >&2; exit 1; }
export ELECTRON_RUN_AS_NODE=1 PORTHOLE_HOME=${quote(stateFolder)}
exec "$runtime" "$cli" "$@"
`;
}

function batchScript(runtime: string, cli: string, stateFolder: string): string {
  const quote = (text: string) => `"${text.replaceAll("%", "%%")}"`;
  return [
    "@echo off",
    "rem Porthole rewrites this file when the extension or the editor moves.",
    "setlocal DisableDelayedExpansion",
    // The paths below are UTF-8, and chcp would swallow the client's first message.
    "chcp 65001 >nul <nul",
    `set ${quote(`runtime=${runtime}`)}`,
    'if not exist "%runtime%" set "runtime=node"',
    `if not exist ${quote(cli)} (echo ${MOVED} 1>&2 & exit /b 1)`,
    "set ELECTRON_RUN_AS_NODE=1",
    `set ${quote(`PORTHOLE_HOME=${stateFolder}`)}`,
    // cmd reads on after each line, and by then the file may be another.
    `"%runtime%" ${quote(cli)} %* && exit /b 0 || exit /b 1`,
    "",
  ].join("\r\n");
}
