import { readFile } from "node:fs/promises";
import { format, resolveConfig } from "prettier";
import * as z from "zod";
import { settingsSchema } from "../src/core/settings";
import { tools } from "../src/core/tools/catalogue";
import { CheckedTool } from "../src/core/tools/schema";

const notice = "<!-- Written by `npm run generate` from the declarations in src/core. -->";
const settings = Object.entries(z.toJSONSchema(settingsSchema).properties);

/** The text that each generated file should have, by its path from the project's root. */
export async function generatedFiles() {
  const files = [
    ["package.json", await manifest()],
    ["docs/settings.md", settingsPage()],
    ["docs/tools.md", toolsPage()],
  ];
  return Promise.all(
    files.map(async ([filepath, text]) => [
      filepath,
      await format(text, { ...(await resolveConfig(filepath)), filepath }),
    ]),
  );
}

async function manifest() {
  const json = JSON.parse(await readFile("package.json", "utf8"));
  const toolNames = { type: "string", enum: tools.map((tool) => tool.name) };
  // Without the resource scope, the editor drops what one folder of several sets.
  const extras = {
    deny: { scope: "resource" },
    "tools.disabled": { scope: "resource", uniqueItems: true, items: toolNames },
    writes: { scope: "resource" },
    // Neither a workspace nor Settings Sync can set it.
    connections: { scope: "machine" },
  };
  const properties = settings.map(([name, schema]) => [
    `porthole.${name}`,
    { ...schema, ...extras[name] },
  ]);
  json.contributes.configuration = {
    title: "Porthole",
    properties: Object.fromEntries(properties),
  };
  return JSON.stringify(json, null, 2);
}

function settingsPage() {
  const rows = settings.map(([name, schema]) => [
    `\`porthole.${name}\``,
    `\`${JSON.stringify(schema.default)}\``,
    schema.description,
  ]);
  return `${notice}

# Settings

Set these in VS Code, or in the JSON file of \`porthole serve --config\`, where the \`porthole.\` prefix is optional. A workspace's own settings can narrow access and never widen it.

${table(["Setting", "Default", "Meaning"], rows)}`;
}

function toolsPage() {
  const sections = tools.map((tool) => {
    const { name, description, inputSchema } = new CheckedTool(tool).info;
    const needs = tool.needs ? ` Needs: ${tool.needs.join(", ")}.` : "";
    const rows = argumentRows(inputSchema).filter(([argument]) => argument !== "`cursor`");
    const body = rows.length > 0 ? table(["Argument", "Type", "Required", "Notes"], rows) : "";
    return `## \`${name}\`\n\n${description}${needs}\n\n${body}`;
  });
  return `${notice}

# Tools

Paths are relative to the workspace folder, or start with the folder's name where there are several; absolute paths and \`file:\` URIs inside it work too. Lines start at 1. \`""\` and \`null\` for an optional argument mean absent. A result that goes on ends with a \`cursor\`: send it with the same arguments for the next page.

${sections.join("\n\n")}`;
}

function argumentRows({ properties = {}, required = [] }, prefix = "") {
  return Object.entries(properties).flatMap(([name, schema]) => [
    [
      `\`${prefix}${name}\``,
      schema.enum?.map((value) => `\`${value}\``).join(", ") ?? schema.type,
      required.includes(name) ? "yes" : "",
      schema.description ?? "",
    ],
    ...argumentRows(schema.items ?? schema, `${prefix}${name}${schema.items ? "[]" : ""}.`),
  ]);
}

function table(headings, rows) {
  const escape = (cell) => (cell.startsWith("`") ? cell : cell.replace(/[*|]/g, "\\$&"));
  const lines = [headings, headings.map(() => "---"), ...rows];
  return lines.map((cells) => `| ${cells.map(escape).join(" | ")} |`).join("\n");
}
