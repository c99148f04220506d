import assert from "node:assert/strict";
import { Porthole } from "../../../src/core/porthole";
import { serve } from "../../support/core";
import { makeFolder } from "../../support/workspace";

describe("the pipeline", () => {
  const listed = async ({ porthole, request }) =>
    (await porthole.listTools(request)).map((tool) => tool.name);

  it("names every wrong argument at once, with the valid ones", async () => {
    const text = await serve(makeFolder()).fail("read_file", { file: "a", start_line: "x" });
    assert.match(
      text,
      /path is required.*start_line: expected number.*"file". Valid: path, start_line/,
    );
  });

  it("takes an empty or null optional argument as absent", async () => {
    const { call } = serve(makeFolder({ a: "" }));
    assert.equal(await call("find_files", { glob: "", path: null, cursor: "" }), "1 file:\na");
  });

  it("publishes flat, portable schemas", async () => {
    const { porthole, request } = serve(makeFolder());
    const json = JSON.stringify(await porthole.listTools(request));
    assert.doesNotMatch(
      json,
      /"(\$schema|\$ref|anyOf|oneOf|const|exclusiveMinimum|propertyNames)"|"type":\[|9007199/,
    );
  });

  it("hides a tool that is switched off or cannot be served, and says so", async () => {
    const core = serve(makeFolder());
    const changed = [];
    core.porthole.onListChanged(core.request.client, (list) => changed.push(list));
    assert.ok((await listed(core)).includes("search_text"));
    core.host.configure({ "tools.disabled": ["search_text"] });
    core.host.editor = undefined;
    assert.ok(changed.includes("tools"));
    assert.ok(
      !(await listed(core)).some((name) => ["search_text", "editor_context"].includes(name)),
    );
    await assert.rejects(core.call("search_text"), /porthole\.tools\.disabled/);
    await assert.rejects(core.call("editor_context"), /needs an editor/);
  });

  it("takes a cursor only from the same client and call", async () => {
    const { call, fail, porthole, request } = serve(
      makeFolder({ a: "line\n".repeat(9000), b: "" }),
    );
    const cursor = /cursor "(.+)"/.exec(await call("read_file", { path: "a" }))[1];
    assert.match(await fail("read_file", { path: "b", cursor }), /does not belong/);
    assert.match(await fail("read_file", { path: "a", cursor: `${cursor}x` }), /does not belong/);
    const other = { ...request, client: { ...request.client, id: "other" } };
    assert.equal(
      (await porthole.callTool(other, "read_file", { path: "a", cursor })).isError,
      true,
    );
  });

  it("pages any long result, and notices when it changes between pages", async () => {
    const { pages, call, fail, host } = serve(makeFolder({ a: "" }));
    const select = (word) =>
      host.focus("a", [{ startLine: 1, endLine: 9000, text: `${word}\n`.repeat(9000) }]);
    select("word");
    assert.equal((await pages("editor_context")).join("\n").match(/\tword$/gm).length, 9000);
    const cursor = /cursor "(.+)"/.exec(await call("editor_context"))[1];
    select("other");
    assert.match(await fail("editor_context", { cursor }), /has changed/);
  });

  it("stops a cancelled search", async () => {
    const { porthole, request } = serve(makeFolder({ a: "hit" }));
    const controller = new AbortController();
    const cancelling = {
      ...request,
      signal: controller.signal,
      onProgress: () => controller.abort(),
    };
    const { content } = await porthole.callTool(cancelling, "search_text", { query: "hit" });
    assert.equal(content[0].text, "The request was cancelled.");
  });

  it("keeps an unforeseen error's text from the client, and logs it", async () => {
    const { host, request } = serve(makeFolder());
    const run = () => Promise.reject(new Error("MARKER"));
    const porthole = new Porthole(host, [{ name: "broken", input: {}, effect: "read", run }]);
    const result = await porthole.callTool(request, "broken", {});
    assert.match(result.content[0].text, /^Porthole met an unexpected error/);
    assert.match(host.lines.join("\n"), /MARKER.*tools\/call "broken": internal/s);
  });
});
