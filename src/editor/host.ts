import * as vscode from "vscode";
import { Emitter } from "../core/events";
import type { Editor, FileEvent, Folder, Host, Log, Watcher } from "../core/host";
import type { Settings } from "../core/settings";
import { stateFolder } from "../core/state";
import { diskFolders, readSettings } from "./settings";
import { watchFiles } from "./watcher";

/** One VS Code window, as the core sees it. */
export class EditorHost implements Host, vscode.Disposable {
  readonly stateFolder = stateFolder();
  private readonly changed = new Emitter();
  readonly onDidChange = this.changed.on;
  private validSettings: Settings | undefined;

  private readonly owned = vscode.Disposable.from(
    vscode.workspace.onDidChangeWorkspaceFolders(() => this.refresh()),
    vscode.workspace.onDidGrantWorkspaceTrust(() => this.refresh()),
    vscode.workspace.onDidChangeConfiguration((event) => {
      if (event.affectsConfiguration("porthole")) this.refresh();
    }),
  );

  constructor(
    readonly installFolder: string,
    readonly log: Log,
    readonly editor: Editor,
    readonly credential: Host["credential"],
  ) {}

  folders(): Folder[] {
    return diskFolders().map(({ name, uri }) => ({ name, path: uri.fsPath }));
  }

  /** Throws while a setting is wrong, so that no request runs under a policy nobody chose. */
  settings(): Settings {
    return (this.validSettings ??= readSettings());
  }

  trusted(): boolean {
    return vscode.workspace.isTrusted;
  }

  watch(listener: (event: FileEvent) => void): Watcher {
    return watchFiles(listener);
  }

  dispose(): void {
    this.owned.dispose();
  }

  private refresh(): void {
    this.validSettings = undefined;
    this.changed.emit();
  }
}
