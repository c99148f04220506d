import * as vscode from "vscode";
import { PortholeError } from "../../core/errors";

/**
 * The file that the explorer or an editor's menu was opened on. There is none where the prompt's
 * own default is what the user means: an editor with a selection, or a document that is no file.
 */
export function clickedFile([subject, explorerSelection]: unknown[]): string | undefined {
  if (!(subject instanceof vscode.Uri) || subject.scheme !== "file") return undefined;
  if (Array.isArray(explorerSelection)) {
    requireOne(explorerSelection);
    return subject.toString();
  }
  const editor = vscode.window.activeTextEditor;
  const hasSelection =
    editor?.document.uri.toString() === subject.toString() &&
    editor.selections.some(({ isEmpty }) => !isEmpty);
  return hasSelection ? undefined : subject.toString();
}

export function requireOne(files: unknown[]): void {
  if (files.length > 1) {
    throw new PortholeError(
      "invalid",
      `${files.length} files are selected, and this command takes one. Select one and try again.`,
    );
  }
}
