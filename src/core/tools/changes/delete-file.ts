import { basename } from "node:path";
import { defineTool, shared } from "../tool";

export const deleteFile = defineTool({
  name: "delete_file",
  title: "Delete a file",
  description: "Use to delete one file. undo_change brings it back.",
  input: { path: shared.path },
  effect: "write",
  needs: ["writes"],
  run: ({ path }, context) =>
    context.services.changes.apply(context, {
      title: `Delete ${basename(path)}`,
      plan: (draft) => draft.delete(path),
    }),
});
