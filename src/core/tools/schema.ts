import * as z from "zod";
// Reaching this through `z.core` would bundle every one of zod's locales.
import { toDotPath } from "zod/v4/core";
import { PortholeError } from "../errors";
import type { JsonSchema, ToolInfo } from "../service";
import { quote } from "../words";
import type { Effect, Tool } from "./tool";

const annotations: Record<Effect, Omit<ToolInfo["annotations"], "openWorldHint">> = {
  read: { readOnlyHint: true, destructiveHint: false, idempotentHint: true },
  show: { readOnlyHint: false, destructiveHint: false, idempotentHint: false },
  write: { readOnlyHint: false, destructiveHint: true, idempotentHint: false },
};

/** A tool with all that is derived from its declaration. */
export class CheckedTool {
  readonly info: ToolInfo;
  private readonly schema: z.ZodObject;

  constructor(readonly tool: Tool) {
    const { name, title, description, input, effect } = tool;
    // A read can be run again for its next page; nothing else can.
    const paging = annotations[effect].readOnlyHint ? { cursor: z.string().optional() } : {};
    this.schema = z.strictObject({ ...input, ...paging });
    const { properties = {}, required } = portable(
      z.toJSONSchema(this.schema, { io: "input" }) as JsonSchema,
    );
    this.info = {
      name,
      title,
      description,
      inputSchema: { type: "object", properties, ...(required && { required }) },
      annotations: { ...annotations[effect], openWorldHint: false },
    };
  }

  /** Checks a client's arguments, naming every problem at once. */
  parse(input: unknown): { cursor?: string } & Record<string, unknown> {
    const { inputSchema, name } = this.info;
    const result = this.schema.safeParse(withoutBlanks(input ?? {}, inputSchema));
    if (result.success) return result.data;
    const problems = result.error.issues
      .slice(0, 10)
      .map((issue) => describeIssue(issue, input, inputSchema));
    throw new PortholeError("invalid", `Correct the arguments of ${name}. ${problems.join(" ")}`);
  }
}

/** Keeps the keywords that every client understands. The rest is still enforced on each call. */
function portable(schema: JsonSchema): JsonSchema {
  const { type, description, minimum, maximum, items, properties, required } = schema;
  const isSet = (bound?: number) =>
    bound !== undefined && Math.abs(bound) < Number.MAX_SAFE_INTEGER;
  return {
    type,
    ...(description && { description }),
    ...(schema.enum && { enum: schema.enum }),
    ...(isSet(minimum) && { minimum }),
    ...(isSet(maximum) && { maximum }),
    ...(items && { items: portable(items) }),
    ...(properties && {
      properties: Object.fromEntries(
        Object.entries(properties).map(([name, each]) => [name, portable(each)]),
      ),
    }),
    ...(required && { required }),
  };
}

/** Models fill the optional arguments that they do not want with `""` or `null`. */
function withoutBlanks(value: unknown, schema: JsonSchema | undefined): unknown {
  if (Array.isArray(value))
    return schema?.items ? value.map((item) => withoutBlanks(item, schema.items)) : value;
  const properties = schema?.properties;
  if (!properties || typeof value !== "object" || value === null) return value;
  return Object.fromEntries(
    Object.entries(value)
      .filter(([name, each]) => (each !== "" && each !== null) || schema.required?.includes(name))
      .map(([name, each]) => [name, withoutBlanks(each, properties[name])]),
  );
}

function describeIssue(issue: z.core.$ZodIssue, input: unknown, root: JsonSchema): string {
  let schema: JsonSchema | undefined = root;
  let value = input;
  for (const step of issue.path) {
    schema = typeof step === "number" ? schema?.items : schema?.properties?.[String(step)];
    value = (value as Record<PropertyKey, unknown> | undefined)?.[step];
  }
  const place = toDotPath(issue.path);
  if (issue.code === "unrecognized_keys") {
    const unknown = issue.keys.slice(0, 10).map(quote).join(", ");
    const valid = Object.keys(schema?.properties ?? {}).join(", ");
    return `Unknown ${place ? `in ${place}` : "argument"}: ${unknown}. Valid: ${valid}.`;
  }
  if (value === undefined) return `${place} is required.`;
  return `${place || "The arguments"}: ${issue.message.replace(/^Invalid input: /, "")}.`;
}
