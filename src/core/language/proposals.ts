import type { Draft } from "../changes/draft";
import { PortholeError } from "../errors";
import { splitLines } from "../workspace/lines";
import type { Workspace } from "../workspace/workspace";
import type { Proposal } from "./services";

export async function staysInBounds(workspace: Workspace, { files }: Proposal): Promise<boolean> {
  return (await workspace.admitAll(files.map(({ path }) => path))).length === files.length;
}

/** Why a proposal cannot be applied as a whole. It never names a file. */
export async function obstacleTo(workspace: Workspace, proposal: Proposal) {
  if (!(await staysInBounds(workspace, proposal))) {
    return "it would change a file that is denied or outside the workspace";
  }
  const edits = proposal.files.some((file) => file.edits.length > 0);
  return proposal.obstacle ?? (edits ? undefined : "its language service offers no edits");
}

export async function draftProposal(draft: Draft, { files }: Proposal): Promise<void> {
  for (const { path, text, edits } of files) {
    const seen = splitLines(text);
    const actual = splitLines(await draft.text(path));
    const agree = edits.every(({ span: { start, end } }) =>
      seen
        .slice(start.line - 1, end.line)
        .every((line, index) => line === actual[start.line - 1 + index]),
    );
    if (!agree || seen.length !== actual.length) {
      throw new PortholeError(
        "conflict",
        "The language service read a file differently from how it is now, so nothing was changed. Try again, or use edit_files.",
      );
    }
    await draft.editRanges(path, edits);
  }
}
