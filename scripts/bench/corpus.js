import { existsSync, mkdirSync, realpathSync, renameSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";

/** Raise this when the files change, so that a cached corpus is not reused. */
const LAYOUT = 1;

/**
 * 100,000 source files of about 1 KB at scale 1, 25 to a directory, cached in the temp folder.
 * One of them, `target`, has a name and a `word` that no other has.
 */
export function corpus(scale) {
  const count = Math.max(1, Math.round(100_000 * scale));
  const folder = join(realpathSync(tmpdir()), `porthole-bench-${LAYOUT}-${count}`);
  const chosen = Math.floor(count * 0.7);
  if (!existsSync(folder)) generate(folder, count);
  return { folder, target: pathOf(chosen), word: wordOf(chosen) };
}

function generate(folder, count) {
  console.error(`Writing ${count} files to ${folder}`);
  // A run that is stopped half-way leaves nothing that passes for a whole corpus.
  const draft = `${folder}.draft`;
  for (let index = 0; index < count; index++) {
    const path = join(draft, pathOf(index));
    if (index % 25 === 0) mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, sourceOf(index));
  }
  renameSync(draft, folder);
}

function pathOf(index) {
  const module = Math.floor(index / 25);
  return `packages/package-${Math.floor(module / 40)}/module-${module % 40}/file-${index}.ts`;
}

function wordOf(index) {
  return `marker_${index}_end`;
}

function sourceOf(index) {
  const functions = Array.from(
    { length: 10 },
    (_, step) =>
      `export function step${step}(value: number): number {\n  return value * ${index % 97} + ${step} - Math.floor(value / 7);\n}\n`,
  );
  return `export const id = "${wordOf(index)}";\n\n${functions.join("\n")}`;
}
