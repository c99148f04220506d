import * as vscode from "vscode";
import { narrowSettings, parseSettings, type Settings, settingNames } from "../core/settings";

type Level = "globalValue" | "workspaceValue" | "workspaceFolderValue";

export function diskFolders(): vscode.WorkspaceFolder[] {
  return (vscode.workspace.workspaceFolders ?? []).filter(({ uri }) => uri.scheme === "file");
}

/** Reads each level apart: in the editor's merged view, a workspace would override the user. */
export function readSettings(): Settings {
  const folders = diskFolders().map(({ uri }) => valuesAt("workspaceFolderValue", uri));
  return [valuesAt("workspaceValue"), ...folders].reduce<Settings>(
    narrowSettings,
    parseSettings(valuesAt("globalValue")),
  );
}

function valuesAt(level: Level, folder?: vscode.Uri): Record<string, unknown> {
  const configuration = vscode.workspace.getConfiguration("porthole", folder ?? null);
  return Object.fromEntries(
    settingNames.map((name) => [name, configuration.inspect(name)?.[level]]),
  );
}
