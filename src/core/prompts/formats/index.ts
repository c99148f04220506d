import type { Definition, Origin, PromptText } from "../types";
import { defineClaudePrompt } from "./claude";
import { defineCopilotPrompt } from "./copilot";
import { definePortholePrompt } from "./porthole";

export function define(origin: Origin, text: PromptText): Definition {
  if (origin === "copilot") return defineCopilotPrompt(text);
  return origin === "claude" ? defineClaudePrompt(text) : definePortholePrompt(text);
}
