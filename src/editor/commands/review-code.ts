import * as vscode from "vscode";
import type { PromptRunner } from "../prompts/runner";
import { clickedFile, requireOne } from "./subject";

/** What the source control view passes: a file, a group of files, or a repository. */
type Changes = Partial<
  Pick<vscode.SourceControlResourceState, "resourceUri"> &
    Pick<vscode.SourceControlResourceGroup, "resourceStates"> &
    Pick<vscode.SourceControl, "rootUri">
>;

export function reviewCode(prompts: PromptRunner, subjects: unknown[]): Promise<void> {
  const target = changesTarget("changes", subjects) ?? clickedFile(subjects);
  return prompts.run("code_review", target ? { target } : {});
}

/** A command of its own, because a clicked file does not say which group it is in. */
export function reviewStaged(prompts: PromptRunner, subjects: unknown[]): Promise<void> {
  return prompts.run("code_review", { target: changesTarget("staged", subjects) ?? "staged" });
}

function changesTarget(kind: "changes" | "staged", subjects: unknown[]): string | undefined {
  const { resourceUri, resourceStates, rootUri } = (subjects[0] ?? {}) as Changes;
  if (resourceUri) {
    requireOne(subjects);
    return `${kind}:${resourceUri.fsPath}`;
  }
  if (rootUri) {
    // A repository can reach above the folder that is open.
    return vscode.workspace.getWorkspaceFolder(rootUri) ? `${kind}:${rootUri.fsPath}` : kind;
  }
  if (!resourceStates) return undefined;
  const [folder, ...others] = new Set(
    resourceStates.map((file) => vscode.workspace.getWorkspaceFolder(file.resourceUri)?.uri.fsPath),
  );
  return folder && others.length === 0 ? `${kind}:${folder}` : kind;
}
