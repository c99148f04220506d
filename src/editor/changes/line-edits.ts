import { diffLines } from "../../core/workspace/hunks";

/** Lines `from` up to `to`, counted from 0, become `lines`, which start at `newFrom`. */
export interface LineEdit {
  readonly from: number;
  to: number;
  readonly newFrom: number;
  readonly lines: string[];
}

/** The runs of lines that differ, in order. */
export function lineEdits(before: readonly string[], after: readonly string[]): LineEdit[] {
  const edits: LineEdit[] = [];
  for (const hunk of diffLines(before, after)) {
    let [from, newFrom] = [hunk.oldStart - 1, hunk.newStart - 1];
    let edit: LineEdit | undefined;
    for (const line of hunk.lines) {
      if (line.startsWith(" ")) edit = undefined;
      else if (!edit) edits.push((edit = { from, to: from, newFrom, lines: [] }));
      if (!line.startsWith("+")) from++;
      if (!line.startsWith("-")) newFrom++;
      if (edit) edit.to = from;
      if (line.startsWith("+")) edit?.lines.push(line.slice(1));
    }
  }
  return edits;
}
