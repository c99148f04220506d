import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:net";
import * as vscode from "vscode";
import { executeCommand, porthole, running, until, useWindow } from "./support";

const { Workspace } = vscode.ConfigurationTarget;

async function reaches(kind: string) {
  const api = await porthole();
  return until(() => api.state.kind === kind && api.state, `the server to be ${kind}`);
}

describe("The editor's server", () => {
  const window = useWindow();
  afterEach(() => executeCommand("porthole.startServer"));

  it("closes its port on Stop Server, and has a new token after Start Server", async () => {
    const before = await running();
    await executeCommand("porthole.stopServer");
    await assert.rejects(fetch(before.url));
    await executeCommand("porthole.startServer");
    assert.notEqual((await running()).token, before.token);
  });

  it("takes commands in the order given", async () => {
    const seen = [];
    const listener = (await porthole()).onDidChangeState(({ kind }) => seen.push(kind));
    const verbs = ["stop", "start", "start", "stop", "start"];
    await Promise.all(verbs.map((verb) => executeCommand(`porthole.${verb}Server`)));
    listener.dispose();
    assert.deepEqual(seen, ["stopped", "starting", "running", "stopped", "starting", "running"]);
  });

  it("follows porthole.server.enabled", async () => {
    await window.set("porthole.server.enabled", false);
    await reaches("stopped");
    await window.set("porthole.server.enabled", true);
    await reaches("running");
  });

  it("stays stopped when another setting changes", async () => {
    await executeCommand("porthole.stopServer");
    const seen = [];
    const listener = (await porthole()).onDidChangeState(({ kind }) => seen.push(kind));
    await window.set("porthole.deny", ["*.csv"]);
    await executeCommand("porthole.stopServer");
    listener.dispose();
    assert.deepEqual(seen, []);
  });

  it("names a port that is taken, and starts on it once it is free", async () => {
    const other = createServer().listen(0, "127.0.0.1");
    await once(other, "listening");
    const { port } = other.address();
    await window.set("porthole.server.port", port);
    assert.match((await reaches("failed")).message, new RegExp(String(port)));
    await once(other.close(), "close");
    await executeCommand("porthole.startServer");
    assert.equal(new URL((await running()).url).port, String(port));

    await window.set("porthole.server.port", undefined);
    await until(async () => new URL((await running()).url).port !== String(port));
  });
});

describe("The editor's settings", () => {
  const window = useWindow();
  const read = (path: string) => window.call("read_file", { path }).catch(String);
  const toolNames = async () => (await window.client.listTools()).tools.map(({ name }) => name);

  it("let a workspace narrow access, and never widen it", async () => {
    await window.set("porthole.deny", ["**/pricing.ts"]);
    await window.set("porthole.tools.disabled", ["git_changes"]);
    await window.set("porthole.deny", ["**/*.csv"], Workspace);
    await window.set("porthole.tools.disabled", [], Workspace);
    assert.doesNotMatch(await read("src/pricing.ts"), /TAX_RATE/);
    assert.doesNotMatch(await read("data/sales.csv"), /region/);
    assert.match(await read("src/cart.ts"), /export/);
    assert.ok(!(await toolNames()).includes("git_changes"));
  });

  it("refuse requests while one is wrong, and name it", async () => {
    await window.set("porthole.deny", "**/pricing.ts");
    assert.match(await read("src/pricing.ts"), /Correct the setting porthole\.deny/);
    await window.set("porthole.deny", undefined);
    assert.match(await read("src/pricing.ts"), /TAX_RATE/);
  });
});
