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
  /** Symbols whose names resemble `query`, in the projects that the services have loaded. */
  search(query: string, signal: AbortSignal): Promise<FoundSymbol[]>;
  /** For each of the points in one file, where the name that is written there is defined. */
  definitions(path: string, points: readonly Point[], signal: AbortSignal): Promise<Place[][]>;
  /** The signature and the documentation, as Markdown. */
  hover(at: Place, signal: AbortSignal): Promise<string>;
  /** Changes nothing: it only says what a rename would take. */
  rename(at: Place, name: string, signal: AbortSignal): Promise<Proposal & { partial: boolean }>;
  /** The fixes and refactorings on offer for a line. */
  actions(path: string, line: number, signal: AbortSignal): Promise<Action[]>;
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
  /** The other files that the message draws on. */
  readonly sources?: readonly string[];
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
  /** True when the service may not know the whole project, as while it is loading. */
  readonly partial: boolean;
  /** True when the service has no call hierarchy for the symbol, so no places means nothing. */
  readonly unsupported?: boolean;
}

export interface FoundSymbol extends Place {
  readonly name: string;
  readonly kind: string;
}

export interface FileEdits {
  readonly path: string;
  /** The text that the spans refer to. */
  readonly text: string;
  readonly edits: readonly { readonly span: Span; readonly text: string }[];
}

export interface Proposal {
  readonly files: readonly FileEdits[];
  /** Why the edits are not the whole of it, such as "it runs an editor command". */
  readonly obstacle?: string;
}

export interface Action extends Proposal {
  readonly title: string;
}
