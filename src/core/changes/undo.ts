import type { Context } from "../context";
import { PortholeError } from "../errors";
import { quote } from "../words";
import { type Draft, sameBytes } from "./draft";
import type { ChangeRecord, Contents } from "./history";

/** Plans the reverse of a change, provided that each file is still as the change left it. */
export async function planUndo(
  context: Context,
  draft: Draft,
  record: ChangeRecord,
  contents: readonly Contents[],
): Promise<void> {
  const files = record.files.map((file, index) => ({
    ...file,
    before: contents[index]?.before,
    after: contents[index]?.after,
  }));
  for (const { path, after, unsaved, movedFrom } of files) {
    const entry = await context.workspace.resolve(path);
    const isSame = unsaved
      ? (await draft.text(path).catch(() => undefined)) === String(after)
      : sameBytes(await draft.bytes(path), after) && (!entry.unsaved || movedFrom !== undefined);
    if (isSame) continue;
    const how = entry.unsaved ? "has unsaved edits made" : "has changed";
    throw new PortholeError(
      "conflict",
      `${quote(entry.label)} ${how} since change ${record.id}, and undoing would overwrite that work. Undo the later change first, or take the earlier text from porthole://changes/${record.id}.`,
    );
  }
  for (const { path, movedFrom } of files)
    if (movedFrom !== undefined) await draft.move(path, movedFrom);
  for (const { path, before, after, unsaved, mode, movedFrom } of files) {
    if (unsaved)
      await draft.splice(path, [{ start: 0, end: String(after).length, text: String(before) }]);
    else if (!before && movedFrom === undefined) await draft.delete(path);
    else if (before && !sameBytes(await draft.bytes(path), before))
      await draft.write(path, before, { overwrite: true, mode });
  }
}
