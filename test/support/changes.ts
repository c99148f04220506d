import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { serve } from "./core";
import { makeFolder } from "./workspace";

/** Every file under a folder, byte for byte. */
export function snapshot(folder) {
  const entries = readdirSync(folder, { recursive: true, withFileTypes: true });
  const files = entries
    .filter((entry) => entry.isFile())
    .map((entry) => path.join(entry.parentPath, entry.name));
  return Object.fromEntries(
    files.map((file) => [path.relative(folder, file), readFileSync(file, "latin1")]),
  );
}

export const edits = (...list) => ({
  edits: list.map(([path, old_text, new_text, replace_all]) => ({
    path,
    old_text,
    new_text,
    replace_all,
  })),
});

export const idOf = (result) => /^Applied change (\S+):/.exec(result)[1];

/** The core on a scratch folder in which it may write. */
export function writable(files, settings = {}) {
  const folder = makeFolder(files);
  return {
    ...serve(folder, { writes: "allow", ...settings }),
    folder,
    disk: () => snapshot(folder),
  };
}
