import type { Context } from "../context";
import { PortholeError } from "../errors";
import type { Host } from "../host";
import { count, formatNumber, quote } from "../words";
import { countTokens } from "./tokens";
import type { Prompt, TestCase } from "./types";

export interface CaseResult {
  /** Empty when the case passed. */
  readonly failures: string[];
  /** Absent when the prompt did not render. */
  readonly text?: string;
}

/** Runs as if there were no editor, so that a case has one outcome on every machine and in CI. */
export async function runCase(
  context: Context,
  prompt: Prompt,
  test: TestCase,
): Promise<CaseResult> {
  const host = Object.create(context.host, { editor: { value: undefined } }) as Host;
  const bare = { ...context, host, workspace: context.workspace.withoutEditor() };
  const isLive = (name: string) =>
    prompt.variables.used.includes(name) &&
    !prompt.arguments.some((argument) => argument.name === name);
  const pick = (live: boolean) =>
    Object.fromEntries(Object.entries(test.arguments).filter(([name]) => isLive(name) === live));
  let text: string;
  try {
    text = await context.services.prompts.fill(bare, prompt, pick(false), pick(true));
  } catch (error) {
    if (!(error instanceof PortholeError) || error.kind === "cancelled") throw error;
    return { failures: [error.message] };
  }
  const failures = [
    ...test.contains
      .filter((part) => !text.includes(part))
      .map((part) => `It does not contain ${quote(part)}.`),
    ...test.notContains
      .filter((part) => text.includes(part))
      .map((part) => `It contains ${quote(part)}.`),
  ];
  if (test.maxTokens !== undefined) {
    const tokens = await countTokens(text);
    if (tokens > test.maxTokens)
      failures.push(
        `It has ${count(tokens, "token")}, over max_tokens ${formatNumber(test.maxTokens)}.`,
      );
  }
  return { failures, text };
}
