import path from "node:path";
import { relativeInside } from "../workspace/paths";
import type { Agent, Machine } from "./agents";
import { isTable, type Table } from "./format";

export const serverName = "porthole";

/** Runs the program that follows, given relative to the home folder. No argument is evaluated. */
export const fromHome = ["sh", "-c", 'exec ~/"$@"', "sh"] as const;

export interface Launch {
  readonly command: string;
  readonly args: readonly string[];
  readonly env?: Readonly<Record<string, string>>;
}

export interface Target {
  readonly launch: Launch;
  readonly folder: string;
  /** A named client. By default the agent has the user's own access. */
  readonly client?: string;
}

/** The stdio entry. It holds no secret, even for a named client. */
export function entryFor(
  agent: Pick<Agent, "isTyped" | "homeVariable" | "usesShell" | "folder">,
  { launch, folder, client }: Target,
  { home, platform }: Machine,
): Launch & Table {
  const paths = platform === "win32" ? path.win32 : path.posix;
  const portable = (value: string) => {
    if (!agent.homeVariable || !paths.isAbsolute(value)) return value;
    const inside = relativeInside(home, value, paths);
    return inside === undefined ? value : paths.join(agent.homeVariable, inside);
  };
  const env = Object.entries(launch.env ?? {}).map(([key, value]) => [key, portable(value)]);
  const underHome = agent.usesShell ? relativeInside(home, launch.command, paths) : undefined;
  const [command, ...args] = underHome
    ? ([...fromHome, underHome] as const)
    : [portable(launch.command)];
  return {
    ...(agent.isTyped && { type: "stdio" }),
    command,
    args: [
      ...args,
      ...launch.args.map(portable),
      "connect",
      ...(agent.folder ? [agent.folder === "path" ? folder : agent.folder] : []),
      ...(client === undefined ? [] : ["--client", client]),
    ],
    ...(env.length > 0 && { env: Object.fromEntries(env) as Record<string, string> }),
  };
}

/** The names of the servers that are Porthole: by that name first, then by what they run. */
export function portholeNames(servers: Table): string[] {
  const names = Object.keys(servers);
  const named = names.filter((name) => name.toLowerCase() === serverName);
  const connects = (name: string) => {
    const words = commandLine(servers[name]);
    const before = words.slice(0, Math.max(0, words.indexOf("connect")));
    return before.some((word) =>
      /(^|[\\/])porthole(@.*|\.\w+)?$|porthole.*[\\/]cli\.js$/i.test(word),
    );
  };
  return [...new Set([...named, ...names.filter(connects)])];
}

/** The program of a stdio entry, then its arguments. Empty for any other entry. */
export function commandLine(entry: unknown): string[] {
  if (!isTable(entry) || typeof entry.command !== "string") return [];
  return [entry.command, ...(Array.isArray(entry.args) ? entry.args.map(String) : [])];
}
