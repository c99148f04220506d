import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));
export const manifest = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));

/** Runs a program to its end and returns its output. A failure throws, quoting its stderr. */
export function run(command, args, options = {}) {
  return execFileSync(command, args, { cwd: root, encoding: "utf8", stdio: "pipe", ...options });
}

/** Like `run`, for a program such as `npm` or `code`, which on Windows is a batch file. */
export function runScript(command, args, options = {}) {
  if (process.platform !== "win32") return run(command, args, options);
  const line = [command, ...args.map((argument) => `"${argument.replaceAll('"', '""')}"`)].join(
    " ",
  );
  return run(line, [], { ...options, shell: true });
}

export function npm(args, options) {
  return runScript("npm", [...args, "--no-audit", "--no-fund", "--loglevel=error"], options);
}
