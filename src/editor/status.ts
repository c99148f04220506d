import * as vscode from "vscode";
import { messageOf } from "../core/errors";
import type { Host } from "../core/host";
import type { LocalServer } from "./server";

export const noFolderMessage = "Porthole serves the folders of this window. Open a folder first.";

export interface Status {
  readonly icon: string;
  readonly message: string;
  readonly isProblem?: boolean;
}

export function statusOf({ state }: LocalServer, host: Host): Status {
  if (state.kind === "failed") return problem(state.message);
  try {
    host.settings();
  } catch (error) {
    return problem(messageOf(error));
  }
  if (state.kind !== "running") {
    return state.kind === "starting"
      ? { icon: "loading~spin", message: "The server is starting." }
      : { icon: "circle-slash", message: "The server is stopped." };
  }
  if (host.folders().length === 0) return { icon: "folder", message: noFolderMessage };
  return { icon: "circle-large", message: `The server is running at ${state.url}` };
}

function problem(message: string): Status {
  return { icon: "warning", message, isProblem: true };
}

export function createStatusItem(server: LocalServer, host: Host): vscode.Disposable {
  const item = vscode.window.createStatusBarItem("status", vscode.StatusBarAlignment.Right);
  item.name = "Porthole";
  item.command = "porthole.showStatus";
  const update = () => {
    const { icon, message, isProblem } = statusOf(server, host);
    item.text = `$(${icon}) Porthole`;
    item.tooltip = message;
    item.accessibilityInformation = { label: `Porthole: ${message}` };
    item.backgroundColor = isProblem
      ? new vscode.ThemeColor("statusBarItem.warningBackground")
      : undefined;
  };
  update();
  item.show();
  return vscode.Disposable.from(server.onDidChangeState(update), host.onDidChange(update), item);
}
