import type { Context } from "../context";
import { PortholeError } from "../errors";
import type { PromptValues } from "../service";
import { splitLines } from "../workspace/lines";
import { fitPassages, type Material, readPassage } from "./material";
import type { TokenBudget } from "./tokens";

export function isDataFile(name: string): boolean {
  return /\.(csv|tsv|json|jsonl|ndjson)$/i.test(name);
}

/** The data to analyse: what was given, else the active data file, else the selection. */
export async function gatherData(
  context: Context,
  values: PromptValues,
  budget: TokenBudget,
): Promise<Material> {
  if (values.data !== undefined && values.source !== undefined) {
    throw new PortholeError("invalid", "Give either source or data, not both.");
  }
  const active = await context.workspace.active();
  const { entry, document } = typeof active === "object" ? active : {};
  const inferred =
    values.data === undefined && entry && isDataFile(entry.label) ? entry.absolute : undefined;
  const source = values.source ?? inferred;
  if (source !== undefined) {
    const file = await context.workspace.file(source);
    return fitPassages(file.label, [await readPassage(context, file)], budget);
  }
  const data = values.data ?? document?.selections[0]?.text;
  if (data === undefined) {
    throw new PortholeError(
      "needs_input",
      "No data file is active. Give a source (a file) or some inline data.",
    );
  }
  return fitPassages(
    "the data below",
    [{ title: "The data", language: "", lines: splitLines(data), start: 1 }],
    budget,
  );
}
