import type * as vscode from "vscode";
import type { ChangeEditor } from "../../core/changes/editor";

export function createChangeEditor(): ChangeEditor & vscode.Disposable {
  return {
    ask: () => Promise.resolve({ kind: "no answer" }),
    edit: () => Promise.resolve(false),
    move: () => Promise.reject(new Error("Open files cannot be moved.")),
    reloaded: () => Promise.resolve(),
    dispose: () => undefined,
  };
}
