import * as vscode from "vscode";
import { isDataFile } from "../../core/data/sources";
import type { PromptRunner } from "../prompts/runner";
import { clickedFile } from "./subject";

export function analyzeData(prompts: PromptRunner, subjects: unknown[]): Promise<void> {
  const source = clickedFile(subjects) ?? activeDataTab();
  return prompts.run("data_analysis", source ? { source } : {});
}

/** A workbook or a Parquet file has a tab but no text editor, so the core cannot see it as active. */
function activeDataTab(): string | undefined {
  const input = vscode.window.tabGroups.activeTabGroup.activeTab?.input;
  if (!(input instanceof vscode.TabInputText || input instanceof vscode.TabInputCustom))
    return undefined;
  return input.uri.scheme === "file" && isDataFile(input.uri.path)
    ? input.uri.toString()
    : undefined;
}
