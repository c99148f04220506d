import type { Context } from "../context";
import { PortholeError } from "../errors";
import { limits } from "../limits";
import type { PromptValues } from "../service";
import { gitChanges } from "../tools/git-changes";
import { getDiagnostics } from "../tools/language/get-diagnostics";
import { profileData } from "../tools/profile-data";
import { readFile } from "../tools/read-file";
import type { Tool } from "../tools/tool";
import { splitLines } from "../workspace/lines";
import type { Active } from "../workspace/workspace";
import { gatherData } from "./data";
import { gatherReview } from "./review";
import { TokenBudget } from "./tokens";

/** Kept back for the template's own words and the list of what was left out. */
const reservedTokens = 2500;

interface Variable {
  readonly get: (live: LiveContext) => Promise<unknown>;
  /** The arguments that steer it, where the prompt declares them. */
  readonly reads?: readonly string[];
}

/** What a template can name beside its arguments. */
export const liveVariables: Record<string, Variable> = {
  selection: { get: (live) => live.selection() },
  file: {
    async get(live) {
      const active = await live.active();
      if (!active) return undefined;
      let text: Promise<string> | undefined;
      const { label, document } = active;
      return {
        path: label,
        language: document.language,
        text: () => (text ??= live.fit(document.text(), "call read_file")),
      };
    },
  },
  changes: { get: (live) => live.call(gitChanges, {}) },
  problems: {
    get: async (live) =>
      live.context.host.editor
        ? live.call(getDiagnostics, {})
        : "Problems are unknown, as there is no editor.",
  },
  profile: {
    reads: ["source", "table"],
    async get(live) {
      const source = live.values.source ?? (await live.active())?.entry?.absolute;
      return source === undefined
        ? undefined
        : live.call(profileData, { source, table: live.values.table });
    },
  },
  review: {
    reads: ["target", "code", "language"],
    get: ({ context, values, budget }) => gatherReview(context, values, budget),
  },
  data_set: {
    reads: ["source", "data", "table", "analysis_type"],
    get: ({ context, values, budget }) => gatherData(context, values, budget),
  },
};

/** Each gives what the tool of its name would, for the value before it. */
export const liveFilters: Record<string, readonly [tool: Tool, argument: string]> = {
  read_file: [readFile, "path"],
  git_changes: [gitChanges, "target"],
  profile_data: [profileData, "source"],
};

/** The context of one render. Each piece is fetched when first used, and all share one budget. */
export class LiveContext {
  readonly budget = new TokenBudget(limits.promptTokens - reservedTokens);
  private readonly fetched = new Map<string, Promise<unknown> | undefined>();

  constructor(
    readonly context: Context,
    readonly values: PromptValues,
  ) {}

  variable(name: string): Promise<unknown> | undefined {
    return this.once(name, () => liveVariables[name]?.get(this));
  }

  filter(name: string, value: string): Promise<unknown> | undefined {
    const found = liveFilters[name];
    return this.once(`${name} ${value}`, () => found && this.call(found[0], { [found[1]]: value }));
  }

  async active(): Promise<Active | undefined> {
    const active = await this.context.workspace.active();
    if (active !== "denied") return active;
    throw new PortholeError(
      "denied",
      "The active file is denied or outside the workspace, so it is not sent. Open another file.",
    );
  }

  async selection(): Promise<string | undefined> {
    const texts = (await this.active())?.document.selections.map(({ text }) => text) ?? [];
    return texts.length > 0 ? this.fit(texts.join("\n"), "call editor_context") : undefined;
  }

  async call(tool: Tool, input: Record<string, unknown>): Promise<string> {
    const output = await tool.run(input, this.context, {});
    const advice = `call ${tool.name} with ${JSON.stringify(input)}`;
    if (typeof output === "string") return this.fit(output, advice);
    if (!Array.isArray(output)) return this.fit(output.text, advice, output.next !== undefined);
    return `[An image: ${advice}]`;
  }

  /** Keeps the lines that the budget holds, and says how to get the rest. */
  async fit(text: string, advice: string, continues = false): Promise<string> {
    const kept = (await this.budget.take(text))
      ? undefined
      : await this.budget.takeLines(splitLines(text));
    return kept || continues
      ? `${kept?.join("\n") ?? text}\n[The rest is left out for length: ${advice}]`
      : text;
  }

  private once(key: string, get: () => Promise<unknown> | undefined): Promise<unknown> | undefined {
    if (!this.fetched.has(key)) this.fetched.set(key, get());
    return this.fetched.get(key);
  }
}
