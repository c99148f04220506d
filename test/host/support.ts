import assert from "node:assert/strict";
import { mkdir, rm, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { Client, StreamableHTTPClientTransport } from "@modelcontextprotocol/client";
import * as vscode from "vscode";
import type { PortholeApi } from "../../src/extension";
import { until } from "../support/editor/until";

export { until };
export const { executeCommand } = vscode.commands;
export const workspace = vscode.workspace.workspaceFolders![0].uri.fsPath;
export const fileUri = (path: string) => vscode.Uri.file(join(workspace, path));

export const porthole = () =>
  vscode.extensions.getExtension<PortholeApi>("porthole.porthole")!.activate();

export async function running() {
  const api = await porthole();
  return until(() => (api.state.kind === "running" ? api.state : undefined), "the server to run");
}

export async function connect() {
  const { url, token } = await running();
  const client = new Client({ name: "host-tests", version: "1" });
  const requestInit = { headers: { Authorization: `Bearer ${token}` } };
  await client.connect(new StreamableHTTPClientTransport(new URL(url), { requestInit }));
  return client;
}

/** Call it in a `describe`: each test gets a client, and its files, tabs and settings are undone. */
export function useWindow() {
  const undo: (() => unknown)[] = [];
  const window = {
    client: undefined as unknown as Client,

    async call(name: string, input = {}) {
      const { content } = await window.client.callTool({ name, arguments: input });
      return content.map((part) => (part.type === "text" ? part.text : "")).join("\n");
    },

    async create(path: string, text: string) {
      const { fsPath } = fileUri(path);
      await mkdir(dirname(fsPath), { recursive: true });
      await writeFile(fsPath, text);
      undo.push(() => rm(fsPath));
    },

    async set(name: string, value: unknown, target = vscode.ConfigurationTarget.Global) {
      const update = (next: unknown) =>
        vscode.workspace.getConfiguration().update(name, next, target);
      undo.push(() => update(undefined));
      await update(value);
    },
  };

  beforeEach(async () => {
    window.client = await connect();
  });
  afterEach(async () => {
    await window.client.close();
    for (const document of vscode.workspace.textDocuments.filter(({ isDirty }) => isDirty)) {
      await vscode.window.showTextDocument(document);
      await executeCommand("workbench.action.revertAndCloseActiveEditor");
    }
    await executeCommand("workbench.action.closeAllEditors");
    for (const step of undo.splice(0).reverse()) await step();
  });
  return window;
}

/** Opens a file, with the given lines selected up to the start of the next one. */
export function open(path: string, [first, last] = [1, 0]) {
  const selection = new vscode.Range(first - 1, 0, last, 0);
  return vscode.window.showTextDocument(fileUri(path), { selection, preview: false });
}

/** Puts text at the top of a file, and leaves it unsaved. */
export async function typeInto(path: string, text: string) {
  const editor = await open(path);
  assert.ok(await editor.edit((edit) => edit.insert(new vscode.Position(0, 0), text)));
  return editor;
}
