import { Liquid, LiquidError } from "liquidjs";
import type { Context } from "../context";
import { PortholeError } from "../errors";
import { limits } from "../limits";
import type { PromptValues } from "../service";
import { formatNumber } from "../words";
import { gatherData } from "./data";
import type { PromptFile } from "./prompt-file";
import { gatherReview } from "./review";
import { TokenBudget } from "./tokens";

/** The live context that a template can name. Each part is fetched only if it is used. */
const variables = { review: gatherReview, data_set: gatherData };

/** Kept back for the template's own words and the list of what was left out. */
const reservedTokens = 2500;

// With its own, empty, set of templates, `include` cannot read the disk.
const liquid = new Liquid({ templates: {}, strictFilters: true, ownPropertyOnly: true });
liquid.registerFilter("fence", fence);

/** Values are data: whatever they hold is never read as a template. */
export async function renderTemplate(
  context: Context,
  prompt: PromptFile,
  values: PromptValues,
): Promise<string> {
  const budget = new TokenBudget(limits.promptTokens - reservedTokens);
  const live = Object.entries(variables).map(([name, gather]) => {
    let result: Promise<unknown> | undefined;
    return [name, () => (result ??= gather(context, values, budget))] as const;
  });
  let text: string;
  try {
    text = String(
      await liquid.parseAndRender(prompt.body, { ...Object.fromEntries(live), ...values }),
    ).trim();
  } catch (error) {
    throw error instanceof LiquidError ? (error.originalError ?? error) : error;
  }
  if (await new TokenBudget(limits.promptTokens).take(text)) return text;
  throw new PortholeError(
    "limit",
    `The prompt ${prompt.name} comes to more than ${formatNumber(limits.promptTokens)} tokens. Shorten its arguments.`,
  );
}

/** A Markdown code block that no run of backticks inside it can end. */
function fence(value: unknown, language: unknown): string {
  const text = typeof value === "string" ? value : "";
  let longest = 2;
  for (const [run] of text.matchAll(/`{3,}/g)) longest = Math.max(longest, run.length);
  const marks = "`".repeat(longest + 1);
  const tag = typeof language === "string" ? language.replace(/[^\w+#.-]/g, "") : "";
  return `${marks}${tag}\n${text}\n${marks}`;
}
