import * as vscode from "vscode";
import type { FileEvent, Watcher } from "../core/host";

/** Listens to the watcher that the editor already runs on the workspace, and to typing. */
export function watchFiles(listener: (event: FileEvent) => void): Watcher {
  const report = (type: FileEvent["type"]) => (uri: vscode.Uri) => {
    if (uri.scheme === "file") listener({ path: uri.fsPath, type });
  };
  const watch = (pattern: vscode.GlobPattern) => {
    const watcher = vscode.workspace.createFileSystemWatcher(pattern);
    return vscode.Disposable.from(
      watcher.onDidCreate(report("created")),
      watcher.onDidChange(report("changed")),
      watcher.onDidDelete(report("deleted")),
      watcher,
    );
  };

  const included = new Set<string>();
  const owned = [
    watch("**"),
    // An event without content changes counts too: it is how discarded typing shows.
    vscode.workspace.onDidChangeTextDocument(({ document }) => report("changed")(document.uri)),
  ];
  return {
    // The workspace's watcher is blind to whatever `files.watcherExclude` names.
    include(directory) {
      if (included.has(directory)) return;
      included.add(directory);
      owned.push(watch(new vscode.RelativePattern(vscode.Uri.file(directory), "*")));
    },
    dispose() {
      vscode.Disposable.from(...owned.splice(0)).dispose();
    },
  };
}
