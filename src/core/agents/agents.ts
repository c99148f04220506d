import { homedir } from "node:os";
import path from "node:path";

/** What decides where a user's files are. */
export interface Machine {
  readonly home: string;
  readonly platform: NodeJS.Platform;
  readonly env: NodeJS.ProcessEnv;
}

export function thisMachine(): Machine {
  return { home: homedir(), platform: process.platform, env: process.env };
}

/** A program that starts MCP servers, and the file that lists them. */
export interface Agent {
  readonly name: string;
  /** Relative to the project, or the absolute path of the user's one file. */
  readonly file: string;
  /** The table that holds the servers. */
  readonly section: string;
  /** Whether an entry says `"type": "stdio"`. */
  readonly isTyped?: boolean;
  /** How the file can say "the home folder". */
  readonly homeVariable?: string;
  /** Set where a reader of the file expands no variable, so that `sh` must find the home folder. */
  readonly usesShell?: boolean;
  /** How an entry names the folder. By default it does not, as the agent starts it there. */
  readonly folder?: "path" | "${workspaceFolder}";
  readonly nextStep: string;
}

export function agentsOn(machine: Machine): Agent[] {
  const homeVariable = machine.platform === "win32" ? "${USERPROFILE}" : "${HOME}";
  const section = "mcpServers";
  // VS Code reads this file too, prefers its entry to the extension's, and takes `${HOME}` as text.
  const usesShell = machine.platform !== "win32";
  const portable = { file: ".mcp.json", section, isTyped: true, usesShell };
  return [
    {
      name: "Claude Code",
      ...portable,
      nextStep: "Start Claude Code in this folder, and approve the server when it asks.",
    },
    { name: "Copilot", ...portable, nextStep: "Start a new Copilot session in this folder." },
    {
      name: "Claude Desktop",
      file: claudeDesktopFile(machine),
      section,
      folder: "path",
      nextStep: "Quit Claude Desktop and open it again.",
    },
    {
      name: "Cursor",
      file: ".cursor/mcp.json",
      section,
      isTyped: true,
      homeVariable: "${userHome}",
      folder: "${workspaceFolder}",
      nextStep: "Open this folder in Cursor, and switch the server on in its MCP settings.",
    },
    {
      name: "Codex",
      file: ".codex/config.toml",
      section: "mcp_servers",
      folder: "path",
      nextStep:
        "Start Codex in this folder, and trust the project. The entry's paths fit only this machine.",
    },
    {
      name: "Gemini CLI",
      file: ".gemini/settings.json",
      section,
      homeVariable,
      nextStep: "Start Gemini CLI in this folder, and trust the folder if it asks.",
    },
  ];
}

/** Porthole reads this file and never writes it: the extension offers itself to the editor. */
export const editorAgent: Agent = {
  name: "VS Code",
  file: ".vscode/mcp.json",
  section: "servers",
  homeVariable: "${userHome}",
  folder: "${workspaceFolder}",
  nextStep: "Start a new chat.",
};

function claudeDesktopFile({ home, platform, env }: Machine): string {
  const file = ["Claude", "claude_desktop_config.json"];
  if (platform === "win32")
    return path.win32.join(env.APPDATA || path.win32.join(home, "AppData", "Roaming"), ...file);
  if (platform === "darwin") return path.posix.join(home, "Library/Application Support", ...file);
  return path.posix.join(env.XDG_CONFIG_HOME || path.posix.join(home, ".config"), ...file);
}
