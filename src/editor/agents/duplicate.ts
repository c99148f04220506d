import * as vscode from "vscode";
import { editorAgent } from "../../core/agents/agents";
import { readAgentConfig } from "../../core/agents/config";
import { portholeNames, serverName } from "../../core/agents/entry";
import type { Host } from "../../core/host";

/**
 * A file of the workspace from which chat would get Porthole's tools a second time. Where it can,
 * the editor keeps one of the servers that share a name, and lets the user choose which.
 */
export async function findDuplicate(host: Host): Promise<string | undefined> {
  if (!host.trusted()) return undefined;
  const collisions = vscode.workspace.getConfiguration("chat.mcp").get("collisionBehavior");
  // That setting came with the editor's reading of `.mcp.json`.
  const files = [
    editorAgent,
    ...(collisions ? [{ file: ".mcp.json", section: "mcpServers" }] : []),
  ];
  for (const folder of host.folders()) {
    for (const file of files) {
      const config = await readAgentConfig(file, folder.path).catch(() => undefined);
      const names = portholeNames(config?.servers ?? {});
      if (names.some((name) => collisions !== "disable" || name.toLowerCase() !== serverName))
        return config?.file;
    }
  }
  return undefined;
}
