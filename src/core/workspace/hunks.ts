import { structuredPatch } from "diff";

export interface Hunk {
  readonly oldStart: number;
  readonly oldLines: number;
  readonly newStart: number;
  readonly newLines: number;
  /** Each starts with a space, `+` or `-`. */
  readonly lines: readonly string[];
}

/** The cost of a diff grows with the square of its edits; past this, a rewrite is shown as one. */
const mostEdits = 3000;

export function diffLines(before: readonly string[], after: readonly string[]): Hunk[] {
  const join = (lines: readonly string[]) => lines.map((line) => `${line}\n`).join("");
  const options = { context: 3, maxEditLength: mostEdits };
  const patch =
    before.length > 0 && after.length > 0
      ? structuredPatch("", "", join(before), join(after), "", "", options)
      : undefined;
  return patch?.hunks ?? replacement(before, after);
}

function replacement(before: readonly string[], after: readonly string[]): Hunk[] {
  const shortest = Math.min(before.length, after.length);
  let head = 0;
  while (head < shortest && before[head] === after[head]) head++;
  let tail = 0;
  while (head + tail < shortest && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  const removed = before.slice(head, before.length - tail).map((line) => `-${line}`);
  const added = after.slice(head, after.length - tail).map((line) => `+${line}`);
  const lines = removed.concat(added);
  const start = head + 1;
  const hunk = {
    oldStart: start,
    oldLines: removed.length,
    newStart: start,
    newLines: added.length,
    lines,
  };
  return lines.length > 0 ? [hunk] : [];
}

/** A diff in which each line that still exists carries its number, so that nobody has to count. */
export function formatHunks(hunks: readonly Hunk[]): string[] {
  return hunks.flatMap((hunk) => {
    let number = hunk.newStart;
    const width = String(hunk.newStart + hunk.newLines).length;
    const range = (start: number, length: number) =>
      `${length === 0 ? start - 1 : start},${length}`;
    return [
      `@@ -${range(hunk.oldStart, hunk.oldLines)} +${range(hunk.newStart, hunk.newLines)} @@`,
      ...hunk.lines.map((line) => {
        const shown = line.startsWith("-") ? "" : String(number++);
        return `${line.charAt(0)}${shown.padStart(width)}\t${line.slice(1)}`;
      }),
    ];
  });
}
