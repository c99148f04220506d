import type { PromptRunner } from "../prompts/runner";
import { clickedFile } from "./subject";

export function analyzeData(prompts: PromptRunner, subjects: unknown[]): Promise<void> {
  const source = clickedFile(subjects);
  return prompts.run("data_analysis", source ? { source } : {});
}
