import { basename } from "node:path";
import { defineTool, shared } from "../tool";

export const moveFile = defineTool({
  name: "move_file",
  title: "Move a file",
  description: "Use to rename or move one file. It replaces nothing.",
  input: { from: shared.path, to: shared.path },
  effect: "write",
  needs: ["writes"],
  run: ({ from, to }, context) =>
    context.services.changes.apply(context, {
      title: `Move ${basename(from)}`,
      plan: (draft) => draft.move(from, to),
    }),
});
