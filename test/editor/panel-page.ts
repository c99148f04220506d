import { join } from "node:path";
import { build } from "esbuild";
import { root } from "../../scripts/run.js";
import { ownerAuthenticator } from "../../src/core/access/token";
import { Emitter } from "../../src/core/events";
import { Relay } from "../../src/editor/panel/relay";
import { connectClient } from "../../src/mcp/client";
import { serveHttp } from "../../src/mcp/http";

/**
 * Shows the panel's page in a browser tab, over the real relay, client and server, for a service
 * that offers only `tools`. A test ends each call itself, so it can look at one that is running.
 */
export async function openPanelPage(page, tools) {
  const calls = [];
  const exports = [];
  const service = {
    clients: { authenticate: () => undefined, onRevoked: () => ({ dispose() {} }) },
    throttle() {},
    instructions: () => "",
    listTools: async () => tools,
    listResources: async () => ({ resources: [] }),
    listResourceTemplates: async () => [],
    listPrompts: () => Promise.reject(new Error("The prompts are out of reach.")),
    onListChanged: (_client, listener) => new Emitter().on(listener),
    callTool: (request, _name, input) =>
      new Promise((finish) => calls.push({ ...request, input, finish })),
  };
  const token = "panel-test";
  const log = { debug() {}, info() {}, warn() {}, error() {} };
  const server = await serveHttp(service, {
    port: 0,
    log,
    authenticate: ownerAuthenticator(token),
  });
  // A reply can be on its way as the tab closes.
  const send = (message) =>
    void page.evaluate((data) => postMessage(data, "*"), message).catch(() => {});
  const relay = new Relay(
    await connectClient({ url: server.url, token, name: "test" }),
    send,
    () => {},
  );

  await page.setContent("<!doctype html>");
  await page.exposeFunction("toHost", (message) => {
    if (message.type === "loaded") send({ type: "status", status: { kind: "connected" } });
    if (message.type === "request") void relay.answer(message);
    if (message.type === "cancel") relay.cancel(message.id);
    if (message.type === "export") exports.push(message);
  });
  await page.addScriptTag({
    content: `let state;
      const acquireVsCodeApi = () =>
        ({ postMessage: toHost, getState: () => state, setState: (next) => (state = next) });`,
  });
  const { outputFiles } = await build({
    entryPoints: [join(root, "src/panel/main.tsx")],
    outdir: "page",
    bundle: true,
    write: false,
    loader: { ".ttf": "dataurl" },
  });
  for (const { path, text: content } of outputFiles) {
    await (path.endsWith(".css") ? page.addStyleTag({ content }) : page.addScriptTag({ content }));
  }

  async function close() {
    relay.dispose();
    await server.close();
    await page.close();
  }
  return { calls, exports, close };
}
