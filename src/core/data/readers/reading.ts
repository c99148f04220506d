import { literal } from "../sql";

/** One way to read a column of text. Its SQL is written for `value`, which is never null. */
export interface Reading {
  /** SQL that is true of each value that this reading is right for. Without it, all are. */
  readonly fits?: (value: string) => string;
  /** Without it, the column stays text, as typed. */
  readonly convert?: (value: string) => string;
  /** Each follows the names of the columns that it is about. */
  readonly notes?: readonly string[];
}

/** Patterns are written in what JavaScript's and the engine's regular expressions share. */
export function whole(pattern: string, flags?: string): RegExp {
  return new RegExp(`^(?:${pattern})$`, flags);
}

export function matches(value: string, pattern: string): string {
  return `regexp_full_match(${value}, ${literal(pattern)})`;
}

export function keptAsText(reason: string): Reading {
  return { notes: [`kept as text, as ${reason}.`] };
}
