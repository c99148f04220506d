import { Context as Scope, Liquid, LiquidError, type Template } from "liquidjs";
import type { Context } from "../../context";
import { messageOf, PortholeError } from "../../errors";
import { formatNumber } from "../../words";
import { LiveContext, liveFilters, liveVariables } from "../live";
import { inclusionsIn } from "../reading";
import { type Definition, type PromptProblem, TemplateFailure } from "../types";
import { textOf, toLiquid } from "./values";
import { lineAt } from "./front-matter";

interface Source {
  readonly body: string;
  readonly bodyLine: number;
  readonly parts: Readonly<Record<string, string>>;
  /** The declared arguments. */
  readonly names: readonly string[];
}

export interface Compiled extends Pick<Definition, "fill"> {
  readonly used: string[];
  readonly undeclared: (PromptProblem & { name: string })[];
  readonly problems: PromptProblem[];
}

/** Steps are counted rather than timed, since waiting for live context is no fault of a template. */
const mostSteps = 50_000;
const mostCharacters = 5_000_000;
/** No template can spell this name. */
const liveKey = Symbol("live");

export function compileLiquid(source: Source): Compiled {
  const liquid = createEngine(source.parts);
  const problems = checkInclusions(source);
  const reads = new Map<string, { line: number; where: string }>();
  let templates: Template[] = [];
  try {
    templates = liquid.parse(source.body);
    const { globals } = liquid.analyzeSync(templates, { partials: problems.length === 0 });
    for (const [name, [first]] of Object.entries(globals))
      reads.set(name, locate(source, first?.location.row ?? 1, first?.location.file));
  } catch (error) {
    problems.push(toProblem(source, error));
  }
  const live = [...reads.keys()].filter(
    (name) => !source.names.includes(name) && Object.hasOwn(liveVariables, name),
  );
  const indirect = live
    .flatMap((name) => liveVariables[name]?.reads ?? [])
    .filter((name) => source.names.includes(name));
  const undeclared = [...reads]
    .filter(([name]) => !source.names.includes(name) && !live.includes(name))
    .map(([name, { line, where }]) => ({
      name,
      line,
      severity: "error" as const,
      message: `${where}${name} is not declared. Add it to arguments, or keep it as text between {% raw %} and {% endraw %}.`,
    }));

  async function fill(context: Context, values: Readonly<Record<string, string>>): Promise<string> {
    const current = new LiveContext(context, values);
    const variables = Object.fromEntries(live.map((name) => [name, () => current.variable(name)]));
    let steps = 0;
    const check = () => {
      if (++steps > mostSteps)
        throw new Error(
          `it takes over ${formatNumber(mostSteps)} steps, so a loop or an include may never end`,
        );
    };
    // Values are data: whatever they hold is never read as a template. As globals, parts see them too.
    const globals = { ...variables, ...toLiquid(values), [liveKey]: current };
    const scope = new Scope({}, liquid.options, { globals }, { liquid });
    scope.renderLimit.check = check;
    try {
      return String(await liquid.render(templates, scope));
    } catch (error) {
      const cause = error instanceof LiquidError ? error.originalError : error;
      if (cause instanceof PortholeError || context.signal.aborted) throw cause;
      throw new TemplateFailure(toProblem(source, error));
    }
  }
  return { used: [...new Set([...reads.keys(), ...indirect])], undeclared, problems, fill };
}

function createEngine(parts: Source["parts"]): Liquid {
  // With its own set of templates, `include` cannot read the disk.
  const templates = Object.assign(Object.create(null) as Record<string, string>, parts);
  const liquid = new Liquid({
    templates,
    cache: true,
    strictFilters: true,
    ownPropertyOnly: true,
    memoryLimit: mostCharacters,
  });
  liquid.registerFilter("fence", fence);
  for (const name of Object.keys(liveFilters)) {
    liquid.registerFilter(name, function (given: unknown) {
      const value = textOf(given);
      const current = (this.context.globals as { [liveKey]: LiveContext })[liveKey];
      return value === "" ? undefined : current.filter(name, value);
    });
  }
  return liquid;
}

function checkInclusions({ body, bodyLine, parts }: Source): PromptProblem[] {
  const sound = new Set<string>();
  function faultOf(part: string | undefined, trail: readonly string[]): string | undefined {
    if (part === undefined) return "Name the part to include in quotes.";
    if (trail.includes(part))
      return `This include never ends: ${[...trail, part].join(" includes ")}. Remove one of them.`;
    if (!Object.hasOwn(parts, part))
      return `There is no part ${part}. Put it in the folder parts, beside the prompt.`;
    for (const inner of sound.has(part) ? [] : inclusionsIn(parts[part] ?? "")) {
      const fault = faultOf(inner.part, [...trail, part]);
      if (fault) return fault;
    }
    sound.add(part);
    return undefined;
  }
  return inclusionsIn(body)
    .slice(0, 1000)
    .flatMap(({ part, offset }) => {
      const message = faultOf(part, []);
      return message
        ? [{ line: bodyLine + lineAt(body, offset) - 1, severity: "error" as const, message }]
        : [];
    });
}

/** A place in a part is reported on the prompt's line that includes it. */
function locate({ body, bodyLine }: Source, row: number, part: string | undefined) {
  if (!part) return { line: bodyLine + row - 1, where: "" };
  const inclusions = inclusionsIn(body);
  const { offset = 0 } = inclusions.find((each) => each.part === part) ?? inclusions[0] ?? {};
  return { line: bodyLine + lineAt(body, offset) - 1, where: `In the part ${part}, line ${row}: ` };
}

function toProblem(source: Source, error: unknown): PromptProblem {
  const token = error instanceof LiquidError ? error.token : undefined;
  const { line, where } = locate(source, token?.getPosition()[0] ?? 1, token?.file);
  const cause = messageOf(error)
    .replace(/(, file:.*)?, line:\d+, col:\d+.*/s, "")
    .replace(
      /^memory alloc.*|^Invalid string length/,
      "it makes too much text, or a loop is too long",
    );
  return { line, severity: "error", message: `${where}Correct the template: ${cause}.` };
}

/** A Markdown code block that no run of backticks inside it can end. */
function fence(value: unknown, language: unknown): string {
  const text = textOf(value);
  let longest = 2;
  for (const [run] of text.matchAll(/`{3,}/g)) longest = Math.max(longest, run.length);
  const marks = "`".repeat(longest + 1);
  const tag = typeof language === "string" ? language.replace(/[^\w+#.-]/g, "") : "";
  return `${marks}${tag}\n${text}\n${marks}`;
}
