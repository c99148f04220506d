import type { PromptArgument } from "../../service";
import type { Definition, PromptProblem } from "../types";
import { firstLine, type FrontMatter, lineAt } from "./front-matter";

/** Other tools accept front matter that is not YAML, such as `argument-hint: [a] [b]`. */
export function fieldOf({ data, source }: FrontMatter, key: string): string | undefined {
  const value = (data as Record<string, unknown>)[key];
  if (typeof value === "string") return value || undefined;
  const line = new RegExp(`^${key}:[ \\t]*(.+)`, "m").exec(source)?.[1];
  return (
    line?.trim().replace(/^(["'])(.*)\1$/, "$2") ??
    (Array.isArray(value) ? value.join(" ") : undefined)
  );
}

export function warningAt(
  { body, bodyLine }: FrontMatter,
  offset: number,
  message: string,
): PromptProblem[] {
  return offset < 0
    ? []
    : [{ line: bodyLine + lineAt(body, offset) - 1, severity: "warning", message }];
}

/** The definition of another tool's file, whose arguments are whatever its body uses. */
export function defineForeign(
  matter: FrontMatter,
  declared: PromptArgument[],
  rest: Pick<Definition, "fill" | "problems" | "title">,
): Definition {
  return {
    description: fieldOf(matter, "description") ?? firstLine(matter.body),
    arguments: declared,
    tests: [],
    body: matter.body,
    variables: { used: declared.map(({ name }) => name), unused: [], undeclared: [] },
    ...rest,
  };
}
