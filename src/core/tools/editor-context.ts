import { lineRange } from "../words";
import { numberLines, splitLines } from "../workspace/lines";
import { noFolderAdvice } from "../workspace/roots";
import type { Active } from "../workspace/workspace";
import { defineTool } from "./tool";

export const editorContext = defineTool({
  name: "editor_context",
  title: "Editor context",
  description:
    'Use when the user says "this" or "here": gives the active file, the selection and the open files.',
  input: {},
  effect: "read",
  needs: ["editor"],
  async run(_input, { workspace }) {
    const [active, open] = await Promise.all([workspace.active(), workspace.openFiles()]);
    const folders = workspace.roots.map((root) => `${root.name} (${root.path})`);
    const files = open.map((file) => `\n${file.label}${file.unsaved ? " (unsaved)" : ""}`);
    return [
      folders.length > 0 ? `Folders: ${folders.join(", ")}` : noFolderAdvice,
      ...describeActive(active),
      `Open files:${files.join("") || " none"}`,
    ].join("\n\n");
  },
});

function describeActive(active: Active | "denied" | undefined): string[] {
  if (!active) return ["Active file: none"];
  if (active === "denied")
    return ["Active file: withheld, as it is denied or outside the workspace"];
  const { document, entry, label } = active;
  const unsaved = !entry || entry.unsaved ? ", unsaved" : "";
  return [
    `Active file: ${label} (${document.language}${unsaved}, cursor on line ${document.cursorLine})`,
    ...document.selections.map(({ startLine, endLine, text }) =>
      [
        `Selection, ${lineRange(startLine, endLine)}:`,
        ...numberLines(splitLines(text), startLine),
      ].join("\n"),
    ),
  ];
}
