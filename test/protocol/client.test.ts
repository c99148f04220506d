import assert from "node:assert/strict";
import { connectClient } from "../../src/mcp/client";
import { startHttp, TOKEN, until } from "../support/clients";
import { makeFolder } from "../support/workspace";
import { observedService } from "./observed-service";

describe("the panel's client", () => {
  const direct = { client: { id: "owner", name: "test" }, signal: new AbortController().signal };
  let folder, observed, server, connection;

  before(async () => {
    const files = Array.from({ length: 600 }, (_, index) => [`file-${index}.txt`, "text\n"]);
    folder = makeFolder(Object.fromEntries(files));
  });
  beforeEach(async () => {
    observed = observedService(folder);
    server = await startHttp(observed.service);
    connection = await connectClient({ url: server.url, token: TOKEN, name: "Panel" });
  });
  afterEach(async () => {
    await connection.close();
    await server.close();
    observed.dispose();
  });

  it("gets what the service gives", async () => {
    const { service } = observed;
    const [{ uri }] = (await connection.listResources()).resources;
    const requests = [
      ["listTools"],
      ["callTool", "read_file", { path: "file-1.txt" }],
      ["callTool", "read_file", { path: "missing.txt" }],
      ["listResourceTemplates"],
      ["readResource", uri],
      ["getPrompt", "code_review", { code: "let a = `{{ b }}`;" }],
      ["complete", { of: { prompt: "data_analysis" }, argument: "analysis_type", value: "" }],
    ];
    for (const [method, ...args] of requests) {
      assert.deepEqual(await connection[method](...args), await service[method](direct, ...args));
    }
    const names = (prompts) => prompts.map((prompt) => prompt.name);
    assert.deepEqual(
      names(await connection.listPrompts()),
      names(await service.listPrompts(direct)),
    );
  });

  it("lists resources one page at a time", async () => {
    const first = await connection.listResources();
    const second = await connection.listResources(first.nextCursor);
    const uris = [...first.resources, ...second.resources].map((resource) => resource.uri);
    assert.ok(first.resources.length < 600);
    assert.equal(new Set(uris).size, uris.length);
  });

  it("keeps the kind of an error", async () => {
    const [{ uri }] = (await connection.listResources()).resources;
    await assert.rejects(connection.readResource(`${uri}.missing`), { kind: "not_found" });
    await assert.rejects(connection.readResource(new URL(".env", uri).href), { kind: "denied" });
  });

  it("reports progress, and cancels", async () => {
    const controller = new AbortController();
    const messages = [];
    const onProgress = ({ message }) => messages.push(message);
    const call = connection.callTool("slow", {}, { signal: controller.signal, onProgress });
    await until(() => messages.length === 2);
    controller.abort();
    await assert.rejects(call, { kind: "cancelled" });
    await until(() => observed.state.cancelled === 1);
    assert.deepEqual(messages, ["first", "second"]);
  });

  it("hears of list changes", async () => {
    const lists = [];
    connection.onListChanged((list) => lists.push(list));
    observed.changeList("prompts");
    await until(() => lists.includes("prompts"));
  });

  it("fails its calls and says once that it closed, when the server stops", async () => {
    let closes = 0;
    connection.onClose(() => closes++);
    const call = assert.rejects(connection.callTool("slow", {}), { kind: "unavailable" });
    await until(() => observed.state.running === 1);
    await server.close();
    await call;
    await until(() => closes > 0);
    await connection.close();
    assert.equal(closes, 1);
  });

  it("says what to check when the token is wrong", async () => {
    await assert.rejects(connectClient({ url: server.url, token: "other", name: "Panel" }), {
      kind: "unavailable",
      message: /token is current/,
    });
  });
});
