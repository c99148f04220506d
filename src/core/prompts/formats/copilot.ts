import path from "node:path";
import { MissingArgument } from "../../errors";
import type { PromptArgument } from "../../service";
import { LiveContext } from "../live";
import type { Definition, PromptText } from "../types";
import { defineForeign, fieldOf } from "./foreign";
import { splitFrontMatter } from "./front-matter";

const variable = /\$\{(?:input:([^:{}\n]+)(?::([^{}\n]*))?|(\w+))\}/g;

/** Each of VS Code's variables: what it comes from, and how. */
const derived = new Map<string | undefined, [source: string, derive: (value: string) => string]>([
  ["selection", ["selection", (text) => text]],
  ["selectedText", ["selection", (text) => text]],
  ["file", ["file", (file) => file]],
  ["fileBasename", ["file", (file) => path.basename(file)]],
  ["fileBasenameNoExtension", ["file", (file) => path.parse(file).name]],
  ["fileDirname", ["file", (file) => path.dirname(file)]],
  ["workspaceFolder", ["folder", (folder) => folder]],
  ["workspaceFolderBasename", ["folder", (folder) => path.basename(folder)]],
]);

/** VS Code's `.prompt.md` files. Any other `${…}` is the author's text. */
export function defineCopilotPrompt({ text }: PromptText): Definition {
  const matter = splitFrontMatter(text);
  const inputs = new Map<string, PromptArgument>();
  const sources = new Set<string>();
  for (const [, input, placeholder, name] of matter.body.matchAll(variable)) {
    if (input)
      inputs.set(input, {
        name: input,
        required: true,
        description: inputs.get(input)?.description ?? placeholder,
      });
    sources.add(derived.get(name)?.[0] ?? "folder");
  }
  // As arguments, these also work where there is no editor.
  const overrides = ["selection", "file"]
    .filter((name) => sources.has(name) && !inputs.has(name))
    .map((name) => ({ name, required: false, description: `By default the active ${name}.` }));

  return defineForeign(matter, [...inputs.values(), ...overrides], {
    title: fieldOf(matter, "name"),
    problems: [],
    async fill(context, values) {
      const live = new LiveContext(context, values);
      const known: Record<string, string | undefined> = {
        folder: context.workspace.roots[0]?.path,
      };
      if (sources.has("selection")) known.selection = values.selection ?? (await live.selection());
      if (sources.has("file")) known.file = values.file ?? (await live.active())?.label;
      return matter.body.replace(
        variable,
        (whole, input?: string, _placeholder?: string, name?: string) => {
          if (input) return values[input] ?? "";
          const [source, derive] = derived.get(name) ?? [];
          if (!source || !derive) return whole;
          const value = known[source];
          if (value !== undefined) return derive(value);
          throw new MissingArgument(
            source,
            `This prompt uses ${whole}, and there is no active ${source}. Give ${source} as an argument.`,
          );
        },
      );
    },
  });
}
