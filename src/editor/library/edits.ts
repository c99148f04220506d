import * as vscode from "vscode";
import { type Library, mayBePrompt } from "./library";

const pauseMilliseconds = 200;

/** Fires after a prompt or a shared part is opened, closed, typed in or changed on disk. */
export class PromptEdits implements vscode.Disposable {
  private readonly paused = new vscode.EventEmitter<void>();
  readonly onDidPause = this.paused.event;
  private readonly owned: vscode.Disposable;
  private timer?: NodeJS.Timeout;

  constructor(library: Library) {
    const notice = ({ uri }: vscode.TextDocument) => {
      if (mayBePrompt(uri)) this.restart();
    };
    this.owned = vscode.Disposable.from(
      library.onDidChange(() => this.restart()),
      vscode.workspace.onDidOpenTextDocument(notice),
      vscode.workspace.onDidCloseTextDocument(notice),
      vscode.workspace.onDidChangeTextDocument(({ document }) => notice(document)),
      this.paused,
    );
    vscode.workspace.textDocuments.forEach(notice);
  }

  dispose(): void {
    clearTimeout(this.timer);
    this.owned.dispose();
  }

  private restart(): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.paused.fire(), pauseMilliseconds);
  }
}
