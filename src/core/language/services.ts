/**
 * The editor's language services. Paths are absolute, and nothing here has passed the policy yet.
 * No call takes the focus, saves a file or leaves a tab behind.
 */
export interface LanguageServices {
  /** Waits for the services, also for files that were never opened or just changed on disk. */
  diagnostics(paths: readonly string[], signal: AbortSignal): Promise<FileDiagnostics[]>;
  /** Nothing when no service knows the file's language. */
  outline(path: string, signal: AbortSignal): Promise<OutlineSymbol[] | undefined>;
  related(kind: Relation, at: Place, signal: AbortSignal): Promise<Related>;
}

/** Lines start at 1. Columns start at 1 and count UTF-16 code units. */
export interface Point {
  readonly line: number;
  readonly column: number;
}

export interface Span {
  readonly start: Point;
  /** Just past the last character. */
  readonly end: Point;
}

export interface Place extends Point {
  readonly path: string;
}

export type Severity = "error" | "warning" | "info" | "hint";

export interface Problem extends Point {
  readonly severity: Severity;
  readonly message: string;
  /** Such as `ts 2554`. */
  readonly code?: string;
}

export interface FileDiagnostics {
  readonly path: string;
  readonly status: "fresh" | "timed out" | "not analysed";
  readonly problems: readonly Problem[];
}

export interface OutlineSymbol {
  readonly name: string;
  /** In lower case, such as `function`, `method`, `class` or `variable`. */
  readonly kind: string;
  readonly span: Span;
  /** Where its name is written. */
  readonly at: Point;
  readonly children: readonly OutlineSymbol[];
}

export type Relation = "references" | "implementations" | "callers" | "callees";

export interface Related {
  /** For callers, the calls. `name` is the calling or the called symbol. */
  readonly places: readonly (Place & { readonly name?: string })[];
  /** True while the service may still be loading the project. */
  readonly partial: boolean;
}
