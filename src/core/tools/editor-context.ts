import { isOwner } from "../access/client";
import type { Context } from "../context";
import { lineRange } from "../words";
import { numberLines, splitLines } from "../workspace/lines";
import { noFolderAdvice } from "../workspace/roots";
import type { Active } from "../workspace/workspace";
import { defineTool } from "./tool";

export const editorContext = defineTool({
  name: "editor_context",
  title: "Editor context",
  description:
    'Use when the user says "this" or "here": gives the active file, the selection, the open files, and replies to review comments.',
  input: {},
  effect: "read",
  isLight: true,
  needs: ["editor"],
  async run(_input, context) {
    const { workspace } = context;
    const [active, open] = await Promise.all([workspace.active(), workspace.openFiles()]);
    const folders = workspace.roots.map((root) => `${root.name} (${root.path})`);
    const files = open.map((file) => `\n${file.label}${file.unsaved ? " (unsaved)" : ""}`);
    return [
      folders.length > 0 ? `Folders: ${folders.join(", ")}` : noFolderAdvice,
      ...describeActive(active),
      `Open files:${files.join("") || " none"}`,
      ...(await describeThreads(context)),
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

/** A reply is meant for the client that posted the comment. The user's own access sees them all. */
async function describeThreads({ host, workspace, client }: Context): Promise<string[]> {
  const indent = (text: string) => splitLines(text).join("\n    ");
  const described: string[] = [];
  for (const thread of host.editor?.comments.threads() ?? []) {
    if (client.id !== thread.client.id && !isOwner(client)) continue;
    const file = await workspace.admit(thread.path);
    if (!file) continue;
    const { line, endLine, severity, message, replies } = thread;
    described.push(
      [
        `${file.label}, ${lineRange(line, endLine)}, ${severity}: ${indent(message)}`,
        ...replies.map((reply) => `  The user replied: ${indent(reply)}`),
      ].join("\n"),
    );
  }
  return described.length > 0 ? [["Unresolved review comments:", ...described].join("\n")] : [];
}
