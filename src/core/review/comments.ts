import type { Client } from "../access/client";

/** Review findings in the editor. Paths are absolute, and have not passed the policy yet. */
export interface ReviewComments {
  post(client: Client, findings: readonly Finding[], summary?: string): Promise<void>;
  /** The threads that are not resolved, on the lines where they stand now. */
  threads(): readonly Thread[];
}

export interface Finding {
  readonly path: string;
  readonly line: number;
  readonly endLine: number;
  readonly severity: "error" | "warning" | "info";
  /** Markdown from a model. */
  readonly message: string;
  /** New text for the whole of those lines. */
  readonly suggestion?: string;
}

export interface Thread extends Finding {
  readonly client: Client;
  /** What the user wrote back. */
  readonly replies: readonly string[];
}
