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
    const { properties = {}, required } = portable(this.schema);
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

/**
 * The keywords that every client understands; the rest is still enforced on each call. Zod's own
 * converter emits many others, and slows start-up.
 */
function portable(schema: z.core.$ZodType): JsonSchema {
  const { description, type } = z.globalRegistry.get(schema) ?? {};
  return {
    ...(type === "string" ? { type } : shapeOf(schema)),
    ...(description && { description }),
  };
}

function shapeOf(schema: z.core.$ZodType): JsonSchema {
  if (schema instanceof z.ZodOptional) return portable(schema.unwrap());
  if (schema instanceof z.ZodString) return { type: "string" };
  if (schema instanceof z.ZodBoolean) return { type: "boolean" };
  if (schema instanceof z.ZodEnum) return { type: "string", enum: schema.options.map(String) };
  if (schema instanceof z.ZodArray) return { type: "array", items: portable(schema.element) };
  if (schema instanceof z.ZodNumber) {
    const isSet = (bound: number | null): bound is number =>
      bound !== null && Math.abs(bound) < Number.MAX_SAFE_INTEGER;
    const { minValue: minimum, maxValue: maximum, format } = schema;
    return {
      type: format?.includes("int") ? "integer" : "number",
      ...(isSet(minimum) && { minimum }),
      ...(isSet(maximum) && { maximum }),
    };
  }
  if (!(schema instanceof z.ZodObject))
    throw new Error("A tool's input has a type that not every client understands.");
  const fields = Object.entries(schema.shape as z.ZodRawShape);
  const required = fields
    .filter(([, field]) => !(field instanceof z.ZodOptional))
    .map(([name]) => name);
  const properties = Object.fromEntries(fields.map(([name, field]) => [name, portable(field)]));
  return { type: "object", properties, ...(required.length > 0 && { required }) };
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
