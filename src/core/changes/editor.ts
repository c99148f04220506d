import type { Client } from "../access/client";

/** The editor's part in a change. Paths are absolute. No call takes the focus or saves a file. */
export interface ChangeEditor {
  /** Shows the diff and asks. The question goes away when `signal` aborts, with "no answer". */
  ask(question: Question, signal: AbortSignal): Promise<Answer>;
  /**
   * Replaces the text of documents with unsaved edits, as one step of Undo. Changes nothing and
   * returns false unless each still holds `before`. Both texts have LF line ends.
   */
  edit(documents: readonly DocumentEdit[]): Promise<boolean>;
  /** Moves a file that is open, so that its tab and its unsaved text go with it. */
  move(from: string, to: string): Promise<void>;
  /** Settles once open documents show what was just written to their files, or cannot. */
  reloaded(paths: readonly string[]): Promise<void>;
}

export interface DocumentEdit {
  readonly path: string;
  readonly before: string;
  readonly after: string;
}

export interface Question {
  readonly client: Client;
  /** Such as "Edit 2 files". */
  readonly title: string;
  readonly files: readonly FilePreview[];
  /** Why this change asks whatever the user allowed before. Offer no "Allow" when it is set. */
  readonly warning?: string;
}

export interface FilePreview {
  readonly label: string;
  readonly status: "created" | "edited" | "deleted" | "moved";
  /** The old label of a moved file. */
  readonly from?: string;
  /** Text to compare: empty where there is no file, and a description for binary content. */
  readonly before: string;
  readonly after: string;
}

export type Answer =
  | { readonly kind: "apply" }
  /** Apply, and stop asking about this client until the window reloads. */
  | { readonly kind: "allow" }
  | { readonly kind: "reject"; readonly reason?: string }
  | { readonly kind: "no answer" };
