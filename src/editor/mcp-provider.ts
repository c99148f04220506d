import { createHash } from "node:crypto";
import * as vscode from "vscode";
import { version } from "../core/version";
import type { LocalServer } from "./server";

const label = "Porthole";

/** Offers the running server to the editor's own MCP client, and so to agent chat. */
export function registerMcpProvider(server: LocalServer): vscode.Disposable {
  return vscode.lm.registerMcpServerDefinitionProvider("porthole", {
    onDidChangeMcpServerDefinitions: (listener) => server.onDidChangeState(() => void listener()),

    // The editor stores these definitions, so they hold no token.
    async provideMcpServerDefinitions() {
      const state = await server.settled();
      return state.kind === "running" ? [define(state, {})] : [];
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
  });
}

/** Each run has its own version, which makes the editor connect anew even on the same port. */
function define({ url, token }: { url: string; token: string }, headers: Record<string, string>) {
  const run = createHash("sha256").update(token).digest("hex").slice(0, 8);
  const uri = vscode.Uri.parse(url);
  return new vscode.McpHttpServerDefinition(label, uri, headers, `${version}+${run}`);
}
