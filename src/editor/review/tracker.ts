import path from "node:path";
import * as vscode from "vscode";
import { pathKey, relativeInside } from "../../core/workspace/paths";
import { watchFiles } from "../watcher";
import { FileReview } from "./file-review";
import { currentFingerprint } from "./places";

const settleMilliseconds = 300;
const newPathsKept = 200;

/** The files that have threads. While there are any, it follows their edits and renames. */
export class Tracker implements vscode.Disposable {
  private readonly byPath = new Map<string, FileReview>();
  private readonly touched = new Set<FileReview>();
  /** Outside the editor, a rename shows only as one path gone and another new. */
  private newPaths: string[] = [];
  private watching?: vscode.Disposable;
  private timer?: NodeJS.Timeout;

  constructor(
    private readonly controller: vscode.CommentController,
    private readonly onDidMove: () => void,
  ) {}

  get files(): FileReview[] {
    return [...this.byPath.values()];
  }

  find(absolute: string): FileReview | undefined {
    return this.byPath.get(pathKey(absolute));
  }

  track(absolute: string, fingerprint: string[]): FileReview {
    this.watching ??= this.watch();
    const file = this.find(absolute) ?? new FileReview(this.controller, absolute, fingerprint);
    this.byPath.set(pathKey(absolute), file);
    return file;
  }

  forget(file: FileReview): void {
    file.dispose();
    this.byPath.delete(pathKey(file.path));
    this.touched.delete(file);
  }

  /** Brings threads up to date now, without waiting for typing to pause. */
  follow(files = this.files): void {
    let hasMoved = files.filter((file) => file.follow()).length > 0;
    for (const file of this.files.filter(({ isMissing }) => isMissing)) {
      const target = this.findRenamed(file);
      if (target) this.rename(file, target);
      hasMoved ||= target !== undefined;
    }
    if (hasMoved) this.onDidMove();
  }

  clear(): void {
    for (const file of this.files) this.forget(file);
    clearTimeout(this.timer);
    this.watching?.dispose();
    this.watching = undefined;
    this.newPaths = [];
  }

  dispose(): void {
    this.clear();
  }

  private watch(): vscode.Disposable {
    return vscode.Disposable.from(
      watchFiles(({ path: changed, type }) => {
        if (type === "created") this.newPaths = [...this.newPaths.slice(1 - newPathsKept), changed];
        this.touch(changed, type === "created");
      }),
      vscode.workspace.onDidOpenTextDocument(({ uri }) => this.touch(uri.fsPath)),
      vscode.workspace.onDidCloseTextDocument(({ uri }) => this.touch(uri.fsPath)),
      vscode.workspace.onDidRenameFiles(({ files }) => {
        for (const { oldUri, newUri } of files) {
          for (const file of this.files) {
            const rest = relativeInside(oldUri.fsPath, file.path);
            if (rest !== undefined) this.rename(file, path.join(newUri.fsPath, rest));
          }
        }
        this.onDidMove();
      }),
    );
  }

  private touch(changed: string, isNew = false): void {
    const inside = this.files.filter((file) => relativeInside(changed, file.path) !== undefined);
    if (inside.length === 0 && !(isNew && this.files.some((file) => file.isMissing))) return;
    for (const file of inside) this.touched.add(file);
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      const files = [...this.touched];
      this.touched.clear();
      this.follow(files);
      this.newPaths = [];
    }, settleMilliseconds);
  }

  /** A new file with the same text, or such a file under a new folder. */
  private findRenamed(file: FileReview): string | undefined {
    const parts = file.path.split(path.sep);
    const text = file.fingerprint.join();
    return this.newPaths
      .flatMap((added) => parts.map((_, at) => path.join(added, ...parts.slice(at + 1))))
      .find((candidate) => currentFingerprint(candidate)?.join() === text);
  }

  private rename(file: FileReview, target: string): void {
    this.forget(file);
    const renamed = this.track(target, file.fingerprint);
    renamed.follow(file.fingerprint);
    for (const note of file.notes) renamed.add(note);
    // Unsaved text reaches the new name a moment after the rename.
    this.touch(target);
  }
}
