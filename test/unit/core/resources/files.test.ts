import assert from "node:assert/strict";
import path from "node:path";
import { serve } from "../../../support/core";
import { makeFolder, makeRepository, writeFiles } from "../../../support/workspace";

describe("file resources", () => {
  it("can read every name that it lists, encoded or not", async () => {
    const names = ["a b", "100%", "a%20c", "#1", "what?", "[x]", "n\u00a0b", "e\u0301"];
    const folder = makeFolder(Object.fromEntries(names.map((name) => [name, name])));
    const { porthole, request } = serve(folder);
    const { resources } = await porthole.listResources(request);
    assert.equal(resources.length, names.length);
    for (const { uri, name } of resources) {
      for (const spelling of [uri, `file://${folder}/${name}`]) {
        assert.equal((await porthole.readResource(request, spelling)).text, name);
      }
    }
  });

  it("lists open and changed files first, in pages, up to the limit", async () => {
    const folder = makeRepository(
      Object.fromEntries(Array.from({ length: 400 }, (_, index) => [`f${index}`, ""])),
    );
    writeFiles(folder, { f99: "changed", ".env": "" });
    const { porthole, request, host } = serve(folder, { "resources.limit": 300 });
    host.focus("f98");
    const first = await porthole.listResources(request);
    const second = await porthole.listResources(request, first.nextCursor);
    const names = [...first.resources, ...second.resources].map((resource) => resource.name);
    assert.deepEqual(names.slice(0, 3), ["f98", "f99", "f0"]);
    assert.equal(new Set(names).size, 300);
    assert.equal(second.nextCursor, undefined);
  });

  const types = [
    ["a.ts", "let a", "text/typescript"],
    ["a.json", "{}", "application/json"],
    ["a.svg", "<svg/>", "image/svg+xml"],
    ["Makefile", "all:", "text/plain"],
    ["a.pdf", "%PDF\0\0\0", "application/pdf"],
    ["a.ts", "G\0\0\0", "application/octet-stream"],
  ];
  for (const [name, content, mimeType] of types) {
    it(`serves ${name} as ${mimeType}`, async () => {
      const folder = makeFolder({ [name]: content });
      const { porthole, request } = serve(folder);
      const uri = `file://${folder}/${name}`;
      const body = content.includes("\0") ? { blob: btoa(content) } : { text: content };
      assert.deepEqual(await porthole.readResource(request, uri), { uri, mimeType, ...body });
    });
  }

  it("is never stale, and refuses a file past the limit", async () => {
    const folder = makeFolder();
    const { porthole, request } = serve(folder);
    const read = () => porthole.readResource(request, `file://${folder}/a`);
    for (const text of ["one", "two"]) {
      writeFiles(folder, { a: text });
      assert.equal((await read()).text, text);
    }
    writeFiles(folder, { a: "x".repeat(7_000_000) });
    await assert.rejects(read(), /limited to 6 MiB.*read_file/);
  });

  it("completes allowed paths", async () => {
    const { porthole, request } = serve(
      makeFolder({ "src/Env.ts": "", "a/dotenv.md": "", ".env": "" }),
    );
    const [{ uriTemplate }] = await porthole.listResourceTemplates(request);
    const { values } = await porthole.complete(request, {
      of: { uriTemplate },
      argument: "path",
      value: "env",
    });
    assert.deepEqual(values, ["src/Env.ts", "a/dotenv.md"]);
  });

  it("tells a subscriber of its own file alone, and takes none for a denied file", async () => {
    const folder = makeFolder({ a: "", ab: "" });
    const { porthole, request, host } = serve(folder);
    const updated = [];
    await porthole.subscribe(request, `file://${folder}/ab`, () => updated.push("ab"));
    await new Promise((resolve) => {
      porthole
        .subscribe(request, `file://${folder}/a`, resolve)
        .then(() => host.fileEvents.emit({ path: path.join(folder, "a"), type: "deleted" }));
    });
    assert.deepEqual(updated, []);
    await assert.rejects(
      porthole.subscribe(request, `file://${folder}/.env`, assert.fail),
      /denied/,
    );
  });
});
