import type { Context } from "../context";
import type { PromptArgument, PromptValues } from "../service";

/** Where a prompt comes from, in order of precedence. The two in the middle are other tools' files. */
export type Origin = "workspace" | "copilot" | "claude" | "personal" | "built-in";

export interface PromptFile {
  /** In lower case, with a dash for each run of spaces. */
  readonly name: string;
  readonly origin: Origin;
  /** Absolute. */
  readonly path: string;
  /** How messages name the file. */
  readonly label: string;
  /** The label of the file of the same name that is served in its place. */
  readonly hiddenBy?: string;
}

/** All that a render reads of the library: the file's text, and the shared parts that it includes. */
export interface PromptText {
  readonly text: string;
  readonly parts: Readonly<Record<string, string>>;
}

export interface Prompt extends PromptText, Definition {
  readonly file: PromptFile;
  /** Absent for the working file. */
  readonly version?: string;
}

/** What a file's text means. Reading one never throws: its mistakes are in `problems`. */
export interface Definition {
  readonly title?: string;
  readonly description: string;
  readonly arguments: PromptArgument[];
  readonly tests: readonly TestCase[];
  /** With an error among them, the prompt is listed but does not render. */
  readonly problems: readonly PromptProblem[];
  readonly body: string;
  readonly variables: Readonly<Record<"used" | "unused" | "undeclared", readonly string[]>>;
  fill(context: Context, values: PromptValues): Promise<string>;
}

export interface PromptProblem {
  /** In the file, from 1. */
  readonly line: number;
  readonly severity: "error" | "warning";
  readonly message: string;
}

export interface TestCase {
  readonly name: string;
  readonly line: number;
  readonly arguments: PromptValues;
  readonly contains: readonly string[];
  readonly notContains: readonly string[];
  readonly maxTokens?: number;
}

export interface Version {
  readonly name: string;
  readonly note: string;
  /** ISO 8601. */
  readonly time: string;
  readonly isServed: boolean;
  /** The absolute path of its copy of the prompt. */
  readonly path: string;
}

/** A mistake that shows only while rendering. */
export class TemplateFailure extends Error {
  constructor(readonly problem: PromptProblem) {
    super(problem.message);
  }
}
