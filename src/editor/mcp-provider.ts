import { createHash } from "node:crypto";
import * as vscode from "vscode";
import type { Host } from "../core/host";
import { version } from "../core/version";
import type { LocalServer } from "./server";

const label = "Porthole";

/** Offers the running server to the editor's own MCP client, and so to agent chat. */
export function registerMcpProvider(server: LocalServer, host: Host): vscode.Disposable {
  const changed = new vscode.EventEmitter<void>();
  const refresh = () => changed.fire();
  const configs = vscode.workspace.createFileSystemWatcher("**/{.mcp.json,.vscode/mcp.json}");
  const provider: vscode.McpServerDefinitionProvider = {
    onDidChangeMcpServerDefinitions: changed.event,

    // The editor stores these definitions, so they hold no token.
    async provideMcpServerDefinitions() {
      const { findDuplicate } = await import("./agents/duplicate");
      const file = await findDuplicate(host);
      if (file) host.log.info(`Chat reaches Porthole through the entry in ${file}.`);
      const state = await server.settled();
      return state.kind === "running" && !file ? [define(state, {})] : [];
    },

    // The definition passed in may be a stored one, from before a reload or from another window.
    async resolveMcpServerDefinition() {
      const state = await server.settled();
      if (state.kind === "running") {
        return define(state, { Authorization: `Bearer ${state.token}` });
      }
      throw new Error(
        state.kind === "failed"
          ? state.message
          : "Porthole's server is stopped. Run Porthole: Start Server.",
      );
    },
  };
  return vscode.Disposable.from(
    vscode.lm.registerMcpServerDefinitionProvider("porthole", provider),
    server.onDidChangeState(refresh),
    host.onDidChange(refresh),
    vscode.workspace.onDidChangeConfiguration((event) => {
      if (event.affectsConfiguration("chat.mcp.collisionBehavior")) refresh();
    }),
    configs.onDidCreate(refresh),
    configs.onDidChange(refresh),
    configs.onDidDelete(refresh),
    configs,
    changed,
  );
}

/** Each run has its own version, which makes the editor connect anew even on the same port. */
function define({ url, token }: { url: string; token: string }, headers: Record<string, string>) {
  const run = createHash("sha256").update(token).digest("hex").slice(0, 8);
  const uri = vscode.Uri.parse(url);
  return new vscode.McpHttpServerDefinition(label, uri, headers, `${version}+${run}`);
}
