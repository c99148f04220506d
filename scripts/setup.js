import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { npm, root } from "./run.js";

/** Runs `npm ci` unless the locked packages are there. Only Node's own modules load before it. */
export function installDependencies() {
  // npm writes this record last, so an interrupted install has none.
  const installed = lockedPackages("node_modules/.package-lock.json");
  const complete = Object.entries(lockedPackages("package-lock.json")).every(
    ([path, { version, optional }]) => !path || optional || installed[path]?.version === version,
  );
  if (complete) return;
  console.error("Installing dependencies");
  npm(["ci", "--include=dev"], { stdio: "inherit" });
}

function lockedPackages(file) {
  const path = join(root, file);
  return existsSync(path) ? JSON.parse(readFileSync(path, "utf8")).packages : {};
}
