import type { Definition, PromptText } from "../types";
import { defineForeign, fieldOf, warningAt } from "./foreign";
import { splitFrontMatter } from "./front-matter";

const placeholder = /(\\?)\$(?:ARGUMENTS\[(\d)\]|(\d)(?![\d]|[.,]\d)|([A-Za-z_]\w*))/g;

/** Claude Code's `.claude/commands` files. A shell line in one is text, and is never run. */
export function defineClaudePrompt({ text }: PromptText): Definition {
  const matter = splitFrontMatter(text);
  const { body } = matter;
  const named =
    (fieldOf(matter, "arguments") ?? "").match(/\w+/g)?.filter((name) => name !== "arguments") ??
    [];
  const uses = [...body.matchAll(placeholder)].filter(([, escape]) => !escape);
  // Claude Code counts from $0 now, and counted from $1 when many of these files were written.
  const first =
    named.length > 0 || uses.some(([, , index, digit]) => index !== undefined || digit === "0")
      ? 0
      : 1;
  const positionOf = (index?: string, digit?: string, name = "") =>
    index !== undefined
      ? Number(index)
      : digit !== undefined
        ? Number(digit) - first
        : named.indexOf(name);
  const length = uses.reduce(
    (most, [, , index, digit, name]) => Math.max(most, positionOf(index, digit, name) + 1),
    named.length,
  );
  const positions = Array.from({ length }, (_, index) => named[index] ?? `arg${index + 1}`);
  const takesAll = length > 0 || uses.some((use) => use[4] === "ARGUMENTS");
  const all = {
    name: "arguments",
    required: false,
    description: fieldOf(matter, "argument-hint") ?? "All the arguments, as one line.",
  };
  const numbered = first === 1 ? (uses.find((use) => use[3])?.index ?? -1) : -1;

  return defineForeign(matter, [...positions.map((name) => ({ name, required: false })), all], {
    problems: [
      ...warningAt(
        matter,
        body.search(/(?<!\S)!`|^```!/m),
        "Porthole never runs a shell line. The agent gets it as text.",
      ),
      ...warningAt(
        matter,
        numbered,
        "With no $0 in the file, $1 is read as the first argument. Claude Code now counts from $0.",
      ),
    ],
    fill(_context, values) {
      const words = [...(values.arguments ?? "").matchAll(/"([^"]*)"|'([^']*)'|(\S+)/g)].map(
        (word) => word[1] ?? word[2] ?? word[3],
      );
      const given = positions.map((name, index) => values[name] ?? words[index]);
      const line = values.arguments ?? given.filter((value) => value !== undefined).join(" ");
      const filled = body.replace(
        placeholder,
        (whole, escape: string, index?: string, digit?: string, name?: string) => {
          const position = positionOf(index, digit, name);
          if (position < 0 && name !== "ARGUMENTS") return whole;
          if (escape) return whole.slice(1);
          // A number with no value may be a price or a shell variable, so it stays.
          return name === "ARGUMENTS" ? line : (given[position] ?? (name ? "" : whole));
        },
      );
      return Promise.resolve(
        takesAll || line === "" ? filled : `${filled.trimEnd()}\n\nARGUMENTS: ${line}`,
      );
    },
  });
}
