import * as vscode from "vscode";
import type { Proposal } from "../../core/language/services";
import { toPath, toSpan } from "./convert";
import type { Documents } from "./documents";

/** Commands that follow an edit and add nothing to it: they keep statistics, or offer a rename. */
const afterthoughts = new Set([
  "_typescript.applyCodeActionCommand",
  "_typescript.applyFixAllCodeAction",
  "_typescript.didApplyRefactoring",
  "_typescript.didOrganizeImports",
  "editor.action.rename",
]);

export async function toProposal(
  documents: Documents,
  edit: vscode.WorkspaceEdit | undefined,
  command?: vscode.Command,
): Promise<Proposal> {
  const files = [];
  let obstacle = command && doesWork(command) ? "it runs an editor command" : undefined;
  if (edit && hidesOperations(edit)) {
    obstacle = "it does more than edit text, such as create or move a file";
  }
  for (const [uri, edits] of edit?.entries() ?? []) {
    const document = uri.scheme === "file" ? await documents.open(uri.fsPath) : undefined;
    if (!document) obstacle ??= "it edits a file that is missing or too large";
    files.push({
      path: toPath(uri),
      text: document?.getText() ?? "",
      edits: edits.map(({ range, newText }) => ({
        span: toSpan(document?.validateRange(range) ?? range),
        text: newText.replaceAll("\r\n", "\n"),
      })),
    });
  }
  return { files, obstacle };
}

function doesWork({ command, arguments: given = [] }: vscode.Command): boolean {
  if (command === "_typescript.compositeCommand") return (given as vscode.Command[]).some(doesWork);
  const [first] = given as ({ action?: { commands?: unknown[] } } | undefined)[];
  // A TypeScript fix can carry work for the server, such as installing a package.
  return !afterthoughts.has(command) || Boolean(first?.action?.commands?.length);
}

/**
 * `entries` leaves out file operations and snippets, and the API has no way to count them. An
 * editor that lacks this internal method gets a refusal, never half of an edit.
 */
function hidesOperations(edit: vscode.WorkspaceEdit): boolean {
  const all = (edit as { _allEntries?: () => unknown[] })._allEntries?.();
  return all?.length !== edit.entries().flatMap(([, edits]) => edits).length;
}
