import * as z from "zod";
import { defineTool } from "../tool";

export const undoChange = defineTool({
  name: "undo_change",
  title: "Undo a change",
  description: "Use to take back a change made through Porthole. It never overwrites later work.",
  input: { change: z.string().optional().describe("Its id; by default your latest") },
  effect: "write",
  needs: ["writes"],
  run: ({ change }, context) => context.services.changes.undo(context, change),
});
