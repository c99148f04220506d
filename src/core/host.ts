import type { ChangeEditor } from "./changes/editor";
import type { Address } from "./data/databases/address";
import type { Credential } from "./data/databases/connect";
import type { Disposable } from "./events";
import type { LanguageServices } from "./language/services";
import type { ReviewComments } from "./review/comments";
import type { Settings } from "./settings";

/** What the core needs from the place where it runs: an editor window, or a bare process. */
export interface Host {
  /** The folder that holds `media` and `dist`. */
  readonly installFolder: string;
  /** Where history and other state are kept. It need not exist yet. */
  readonly stateFolder: string;
  /** The settings file of a process without an editor, which no client may change. */
  readonly configFile?: string;
  readonly log: Log;
  readonly editor?: Editor;
  folders(): readonly Folder[];
  /** Called on every request, so it must be cheap. */
  settings(): Settings;
  trusted(): boolean;
  /** A connection's password, if one was given for this very address. */
  credential(name: string, address: Address): Promise<Credential>;
  /** Fires when the folders, the settings or the trust change. */
  onDidChange(listener: () => void): Disposable;
  /** Reports changes on disk and, in an editor, to unsaved text. Scans nothing. */
  watch(listener: (event: FileEvent) => void): Watcher;
}

export interface Folder {
  readonly name: string;
  /** Absolute, as the user opened it: it may pass through links. */
  readonly path: string;
}

export interface Log {
  info(message: string): void;
  warn(message: string): void;
  error(message: string): void;
}

export interface FileEvent {
  /** Absolute. */
  readonly path: string;
  readonly type: "created" | "changed" | "deleted";
}

export interface Watcher extends Disposable {
  /** Asks for events from one more directory. A host that already sees all of them ignores it. */
  include(directory: string): void;
}

/** The developer's live view. Nothing here has passed the policy yet. */
export interface Editor {
  readonly language: LanguageServices;
  readonly comments: ReviewComments;
  readonly changes: ChangeEditor;
  /** Files whose text differs from the disk. */
  unsaved(): readonly UnsavedDocument[];
  /** Absolute paths of the files in tabs. */
  openFiles(): readonly string[];
  /** The text editor that has the focus, or had it last and is still open. */
  active(): ActiveDocument | undefined;
}

export interface UnsavedDocument {
  /** Absolute. */
  readonly path: string;
  text(): string;
}

export interface ActiveDocument {
  /** Absolute; absent for a document that was never saved. */
  readonly path?: string;
  /** The tab's title, such as `Untitled-1`. */
  readonly name: string;
  readonly language: string;
  readonly cursorLine: number;
  /** The selections that hold text, in document order. */
  readonly selections: readonly Selection[];
  text(): string;
}

/** Lines start at 1. A selection that stops at the start of a line does not include that line. */
export interface Selection {
  readonly startLine: number;
  readonly endLine: number;
  readonly text: string;
}
