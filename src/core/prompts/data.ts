import type { Context } from "../context";
import { explore, type Profiled } from "../data/explore";
import {
  describeProfile,
  describeSize,
  exactness,
  type SectionName,
} from "../data/profile/describe";
import { isDataFile } from "../data/sources";
import { MissingArgument, PortholeError } from "../errors";
import type { PromptValues } from "../service";
import { count } from "../words";
import type { Material } from "./material";
import type { TokenBudget } from "./tokens";

export interface DataMaterial extends Material {
  readonly size: string;
  /** Absent for inline data, which SQL cannot name. */
  readonly query?: string;
}

/** The sections that matter most to each kind of analysis come first, and are the last to be cut. */
const emphasis = new Map<string | undefined, SectionName>([
  ["trend", "trend"],
  ["correlation", "correlations"],
]);

/** The profile of what was given, else of the active data file, else of the selection. */
export async function gatherData(
  context: Context,
  values: PromptValues,
  budget: TokenBudget,
): Promise<DataMaterial> {
  const { title: subject, profile, howToQuery } = await findProfile(context, values);
  const rank = (name: SectionName) =>
    name === "notes" ? 0 : name === emphasis.get(values.analysis_type) ? 1 : 2;
  const material: Material = { subject, parts: [], omitted: [], notes: [exactness(profile)] };
  for (const { title, lines } of describeProfile(profile).sort(
    (first, second) => rank(first.name) - rank(second.name),
  )) {
    const kept = await budget.takeLines(lines);
    if (kept.length > 0) material.parts.push({ title, language: "", text: kept.join("\n") });
    const next = howToQuery ? "call profile_data" : "ask the user to save the data as a file";
    if (kept.length < lines.length)
      material.omitted.push(`${title}, ${count(lines.length - kept.length, "line")}: ${next}`);
  }
  return { ...material, size: describeSize(profile), query: howToQuery };
}

async function findProfile(
  context: Context,
  values: PromptValues,
): Promise<Omit<Profiled, "howToQuery"> & Partial<Profiled>> {
  if (values.data !== undefined && values.source !== undefined) {
    throw new PortholeError("invalid", "Give either source or data, not both.");
  }
  const active = await context.workspace.active();
  const { entry, document } = typeof active === "object" ? active : {};
  const source =
    values.source ??
    (values.data === undefined && entry && isDataFile(entry.label) ? entry.absolute : undefined);
  if (source !== undefined) {
    const found = await explore(context, source, values.table);
    if ("profile" in found) return found;
    const some = found.tables.slice(0, 20).join(", ");
    throw new MissingArgument(
      "table",
      `${found.title} has ${count(found.tables.length, "table")}. Give one as table: ${some}`,
    );
  }
  const text = values.data ?? document?.selections[0]?.text;
  if (text === undefined) {
    throw new MissingArgument(
      "source",
      "No data file is active. Give a source (a file or a connection) or some inline data.",
    );
  }
  const title = values.data === undefined ? "the selection" : "the inline data";
  return {
    title,
    profile: await context.services.data.profile(context, {
      kind: "text",
      label: title,
      text,
      options: {},
    }),
  };
}
