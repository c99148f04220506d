import type {
  CompletionQuery,
  JsonSchema,
  ListName,
  PromptInfo,
  PromptValues,
  Resource,
  ResourceTemplate,
  ToolInfo,
} from "../../core/service";
import type { Ask, RequestOptions } from "../bridge";
import type { Input } from "../form/draft";
import { outputOfResource, outputOfTool, type Output } from "../result/output";
import { expand, variablesOf } from "./uri-template";

/** A tool, resource, template or prompt: anything with a form that can be run. */
export interface Entry {
  /** Unique across all lists, and the same after a reload. */
  key: string;
  icon: string;
  name: string;
  /** Shown beside the name. */
  detail?: string;
  /** The URI or URI template of a resource. */
  address?: string;
  description?: string;
  badge?: string;
  schema: JsonSchema;
  /** The label of the button that runs it. */
  verb: string;
  /** Set where the server can suggest values for the fields. */
  completes?: CompletionQuery["of"];
  /** Set where a click in the list is enough to run it. */
  runsOnOpen?: boolean;
  /** Set where it runs again as its form changes. */
  previews?: boolean;
  run: (input: Input, options: RequestOptions) => Promise<Output>;
}

export async function loadEntries(ask: Ask, list: ListName): Promise<Entry[]> {
  if (list === "tools") return (await ask("listTools", {})).map((tool) => toolEntry(ask, tool));
  if (list === "prompts") {
    return (await ask("listPrompts", {})).map((prompt) => promptEntry(ask, prompt));
  }
  const templates = await ask("listResourceTemplates", {});
  const entries = templates.map((template) => templateEntry(ask, template));
  let cursor: string | undefined;
  do {
    const page = await ask("listResources", { cursor });
    entries.push(...page.resources.map((resource) => resourceEntry(ask, resource)));
    cursor = page.nextCursor;
  } while (cursor);
  return entries;
}

/** Keeps the entries that hold every word, those that hold them in their name first. */
export function filterEntries(entries: Entry[], filter: string): Entry[] {
  const words = filter.toLowerCase().split(/\s+/);
  const matches = (...texts: (string | undefined)[]) => {
    const text = texts.join(" ").toLowerCase();
    return words.every((word) => text.includes(word));
  };
  return entries
    .filter(({ name, detail, description }) => matches(name, detail, description))
    .sort((first, second) => Number(matches(second.name)) - Number(matches(first.name)));
}

function toolEntry(ask: Ask, { name, description, inputSchema, annotations }: ToolInfo): Entry {
  // Next Page fills in the cursor.
  const { cursor, ...properties } = inputSchema.properties;
  return {
    key: `tool:${name}`,
    icon: annotations.readOnlyHint ? "tools" : "edit",
    name,
    description,
    badge: annotations.readOnlyHint ? "Read-only" : "Makes changes",
    schema: { ...inputSchema, properties },
    verb: "Run",
    run: async (input, options) => outputOfTool(await ask("callTool", { name, input }, options)),
  };
}

function resourceEntry(ask: Ask, { uri, name, description, mimeType }: Resource): Entry {
  return {
    key: `resource:${uri}`,
    icon: mimeType?.startsWith("image/") ? "file-media" : "file",
    name,
    address: uri,
    description,
    badge: mimeType,
    schema: { type: "object" },
    verb: "Read",
    runsOnOpen: true,
    run: async (_input, options) => outputOfResource(await ask("readResource", { uri }, options)),
  };
}

function templateEntry(ask: Ask, { uriTemplate, name, description }: ResourceTemplate): Entry {
  const variables = variablesOf(uriTemplate);
  return {
    key: `template:${uriTemplate}`,
    icon: "symbol-snippet",
    name,
    detail: "Template",
    address: uriTemplate,
    description,
    schema: {
      type: "object",
      properties: Object.fromEntries(variables.map((variable) => [variable, { type: "string" }])),
      required: variables,
    },
    verb: "Read",
    completes: { uriTemplate },
    run: async (input, options) => {
      const uri = expand(uriTemplate, input as PromptValues);
      return outputOfResource(await ask("readResource", { uri }, options));
    },
  };
}

function promptEntry(ask: Ask, prompt: PromptInfo): Entry {
  const { name, description, origin, arguments: parameters } = prompt;
  return {
    key: `prompt:${name}`,
    icon: "comment-discussion",
    name,
    detail: origin,
    badge: origin,
    description,
    schema: {
      type: "object",
      properties: Object.fromEntries(
        parameters.map((parameter) => [
          parameter.name,
          { type: "string", description: parameter.description },
        ]),
      ),
      required: parameters.filter(({ required }) => required).map((parameter) => parameter.name),
    },
    verb: "Render",
    previews: true,
    completes: { prompt: name },
    run: async (input, options) => {
      const { text } = await ask("getPrompt", { name, values: input as PromptValues }, options);
      return { blocks: [{ type: "text", text }] };
    },
  };
}
