import { PortholeError } from "../errors";
import type { PromptInfo, PromptValues } from "../service";
import { quote } from "../words";

/** Fills in defaults and names every problem at once. An empty value counts as absent. */
export function checkValues(
  prompt: Pick<PromptInfo, "name" | "arguments">,
  given: PromptValues,
): PromptValues {
  const supplied = new Map(Object.entries(given).filter(([, value]) => value !== ""));
  const names = prompt.arguments.map((argument) => argument.name);
  const unknown = [...supplied.keys()].filter((name) => !names.includes(name));
  const values = new Map<string, string>();
  const missing: string[] = [];
  const problems: string[] = [];
  for (const { name, required, default: usual, enum: choices } of prompt.arguments) {
    const value = supplied.get(name) ?? usual;
    if (value !== undefined) values.set(name, value);
    else if (required) missing.push(name);
    if (value !== undefined && choices && !choices.includes(value)) {
      problems.push(`${name} must be one of ${choices.join(", ")}, not ${quote(value)}.`);
    }
  }
  if (missing.length > 0) problems.push(`Missing: ${missing.join(", ")}.`);
  if (unknown.length > 0) {
    problems.push(
      `Unknown: ${unknown.slice(0, 10).map(quote).join(", ")}. Valid: ${names.join(", ") || "none"}.`,
    );
  }
  if (problems.length === 0) return Object.fromEntries(values);
  throw new PortholeError(
    "invalid",
    `Correct the arguments of ${prompt.name}. ${problems.join(" ")}`,
  );
}
