import * as z from "zod";
import { connectionName, connectionSchema } from "./data/databases/address";
import { PortholeError } from "./errors";

/** The one definition of the `porthole.*` settings and of the `--config` file. */
export const settingsSchema = z.object({
  "server.enabled": z
    .boolean()
    .default(true)
    .describe("Start the MCP server when the editor starts."),
  "server.port": z
    .int()
    .min(0)
    .max(65535)
    .default(0)
    .describe("The server's port on loopback. With 0, each window takes a free one."),
  deny: z
    .array(z.string().min(1))
    .default([])
    .describe(
      "Globs of files that no agent may see, beyond the built-in list of secrets. A workspace's list adds to yours.",
    ),
  writes: z
    .enum(["off", "ask", "allow"])
    .default("ask")
    .describe(
      "Whether agents may change files: never, after you approve each change, or without asking. A workspace can only be stricter.",
    ),
  "tools.disabled": z
    .array(z.string())
    .default([])
    .describe("Names of tools to switch off. A workspace's list adds to yours."),
  "resources.limit": z
    .int()
    .min(0)
    .max(50_000)
    .default(1000)
    .describe("How many files the resource list holds. The file template reaches the rest."),
  connections: z
    .record(connectionName, connectionSchema)
    .default({})
    .describe(
      "PostgreSQL and MySQL connections by name, without passwords. Add one with the command Add Database Connection. A workspace cannot set this.",
    ),
});

export type Settings = z.infer<typeof settingsSchema>;
export type SettingName = keyof Settings;

export const settingNames = settingsSchema.keyof().options;

/**
 * Checks settings, with or without the `porthole.` prefix, and fills in the defaults. A wrong one
 * is an error and never falls back to its default, which for `deny` would open access.
 */
export function parseSettings(values: Readonly<Record<string, unknown>>): Settings {
  const entries = Object.entries(values)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => [name.replace(/^porthole\./, ""), value]);
  const result = settingsSchema.strict().safeParse(Object.fromEntries(entries));
  if (result.success) return result.data;
  const problems = result.error.issues.map((issue) =>
    issue.code === "unrecognized_keys" && issue.path.length === 0
      ? `There is no setting ${issue.keys.join(" or ")}. The settings are ${settingNames.join(", ")}.`
      : `Correct the setting porthole.${issue.path.filter((part) => typeof part === "string").join(".")}: ${(issue.code === "invalid_key" && issue.issues[0]?.message) || issue.message}.`,
  );
  throw new PortholeError("invalid", problems.join(" "));
}

/** Applies a workspace's own settings, which can narrow the user's access and never widen it. */
export function narrowSettings(
  user: Settings,
  values: Readonly<Record<string, unknown>>,
): Settings {
  const workspace = parseSettings({ ...values, connections: undefined });
  const setsLimit = values["resources.limit"] !== undefined;
  return {
    ...user,
    "server.enabled": user["server.enabled"] && workspace["server.enabled"],
    writes: values.writes === undefined ? user.writes : stricter(user.writes, workspace.writes),
    deny: [...user.deny, ...workspace.deny],
    "tools.disabled": [...user["tools.disabled"], ...workspace["tools.disabled"]],
    "resources.limit": (setsLimit ? workspace : user)["resources.limit"],
  };
}

function stricter(first: Settings["writes"], second: Settings["writes"]): Settings["writes"] {
  const order = settingsSchema.shape.writes.unwrap().options;
  return order.indexOf(first) < order.indexOf(second) ? first : second;
}
