import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { Clients } from "../../src/core/access/clients";
import { clientKinds, until } from "../support/clients";
import { makeFolder, makeRepository } from "../support/workspace";
import { useDesk } from "./connect-support";

const TOOLS_CHANGED = "notifications/tools/list_changed";
const UPDATED = "notifications/resources/updated";
const NEW_FILE = { path: "new.txt", content: "new\n" };
const never = () => new Promise(() => {});

describe("The bridge", () => {
  const desk = useDesk();

  for (const kind of clientKinds) {
    it(`carries ${kind.title} from headless to a window, through a reload, and back`, async () => {
      const folder = makeFolder({ "note.txt": "on disk\n" });
      const uri = pathToFileURL(join(folder, "note.txt")).href;
      const agent = await desk.openAgent(folder, { kind, hold: 300 });
      await agent.followLists();
      await agent.subscribe(uri);
      assert.match(await agent.read("note.txt"), /on disk/);
      assert.equal(await agent.isInEditor(), false);

      for (const text of ["first window", "second window"]) {
        const window = await desk.openWindow(folder);
        await until(agent.isInEditor);
        await until(() => agent.heard(TOOLS_CHANGED).length && agent.heard(UPDATED).length);
        agent.notifications.length = 0;
        window.host.type("note.txt", text);
        await until(() => agent.heard(UPDATED).length);
        assert.ok((await agent.read("note.txt")).includes(text));
        assert.ok(window.host.lines.some((line) => line.includes("test client")));
        await Promise.all([
          window.close(),
          agent.holding().then(() => (agent.notifications.length = 0)),
        ]);
      }
      assert.match(await agent.read("note.txt"), /on disk/);
      await until(() => agent.heard(TOOLS_CHANGED).length);
    });

    it(`retries a read of ${kind.title} after a reload, and never a write`, async () => {
      const folder = makeFolder({ "note.txt": "on disk\n" });
      const first = await desk.openWindow(folder, {}, { answer: never });
      const agent = await desk.openAgent(folder, { kind });
      const write = assert.rejects(agent.call("write_file", NEW_FILE), /outcome is unknown/);
      await until(() => first.host.questions.length);
      let isReading = false;
      first.porthole.callTool = () => ((isReading = true), never());
      const read = agent.read("note.txt");
      await until(() => isReading);

      await first.close();
      await write;
      const second = await desk.openWindow(folder);
      assert.match(await read, /on disk/);
      assert.deepEqual(second.host.questions, []);
      assert.equal(existsSync(join(folder, "new.txt")), false);
    });
  }

  it("reaches the innermost window that holds the folder", async () => {
    const outer = makeFolder({
      "a.txt": "outer",
      "app/a.txt": "inner",
      "app/src/b": "",
      "app2/b": "",
    });
    await desk.openWindow(join(outer, "app"));
    await desk.openWindow(outer);
    assert.match(await (await desk.openAgent(join(outer, "app/src"))).read("a.txt"), /inner/);
    assert.match(await (await desk.openAgent(join(outer, "app2"))).read("a.txt"), /outer/);
  });

  it("holds a write for its own window, though one further out is open", async () => {
    const outer = makeFolder({ "app/a.txt": "" });
    const folder = join(outer, "app");
    const outside = await desk.openWindow(outer);
    const first = await desk.openWindow(folder);
    const agent = await desk.openAgent(folder);
    await Promise.all([first.close(), agent.holding()]);
    const write = agent.call("write_file", NEW_FILE);
    await agent.client.ping();
    const second = await desk.openWindow(folder);
    await write;
    assert.deepEqual([outside.host.questions.length, second.host.questions.length], [0, 1]);
    assert.equal(readFileSync(join(folder, "new.txt"), "utf8"), "new\n");
  });

  it("drops a held call that the client cancels", async () => {
    const folder = makeFolder();
    const first = await desk.openWindow(folder);
    const agent = await desk.openAgent(folder);
    await Promise.all([first.close(), agent.holding()]);
    const controller = new AbortController();
    const write = assert.rejects(agent.call("write_file", NEW_FILE, { signal: controller.signal }));
    await agent.client.ping();
    controller.abort();
    await write;
    await desk.openWindow(folder);
    await agent.call("write_file", { path: "later.txt", content: "" });
    assert.equal(existsSync(join(folder, "new.txt")), false);
  });

  it("lets a write finish in a window that it is leaving", async () => {
    const outer = makeFolder({ "a.txt": "outer", "app/a.txt": "inner" });
    let approve;
    await desk.openWindow(
      outer,
      {},
      { answer: () => new Promise((resolve) => (approve = resolve)) },
    );
    const agent = await desk.openAgent(join(outer, "app"));
    const write = agent.call("write_file", NEW_FILE);
    await until(() => approve);
    await desk.openWindow(join(outer, "app"));
    await until(async () => /inner/.test(await agent.read("a.txt")));
    approve({ kind: "apply" });
    assert.ok(!(await write).isError);
    assert.ok(existsSync(join(outer, "new.txt")));
  });

  it("gives up on a read that ends the connection each time", async () => {
    const folder = makeFolder();
    const window = await desk.openWindow(folder);
    const agent = await desk.openAgent(folder);
    window.porthole.callTool = () => (window.serve(true), never());
    await assert.rejects(agent.read("a.txt"), /ended each time/);
    assert.ok(await agent.isInEditor());
  });

  it("does not walk round a stopped server", async () => {
    const folder = makeFolder({ "a.txt": "text" });
    const window = await desk.openWindow(folder);
    window.serve(false);
    const agent = await desk.openAgent(folder, { hold: 0 });
    assert.deepEqual(await agent.tools(), []);
    assert.match(await agent.read("a.txt"), /stopped.*Start Server/);
    await assert.rejects(agent.client.getPrompt({ name: "code_review" }), /stopped/);
    window.serve(true);
    await until(agent.isInEditor);
  });

  describe("without a window", () => {
    async function afterWindow(folders, settings, changes?) {
      await (await desk.openWindow(folders, settings, changes)).close();
    }

    it("refuses a write that waited for a window, even with --allow-writes", async () => {
      const folder = makeFolder();
      const window = await desk.openWindow(folder);
      const agent = await desk.openAgent(folder, { hold: 300, allowWrites: true });
      void window.close();
      await agent.holding();
      await assert.rejects(agent.call("write_file", NEW_FILE), /nothing was changed/);
      assert.equal(await agent.isInEditor(), false);
      assert.equal(existsSync(join(folder, "new.txt")), false);
      await agent.call("write_file", NEW_FILE);
      assert.ok(existsSync(join(folder, "new.txt")));
    });

    it("writes only with --allow-writes, and not where the window allowed none", async () => {
      const [open, closed] = [makeFolder(), makeFolder()];
      await afterWindow(open, { writes: "allow" });
      await afterWindow(closed, { writes: "off" });
      const agents = [desk.openAgent(open), desk.openAgent(closed, { allowWrites: true })];
      for (const agent of await Promise.all(agents)) {
        await assert.rejects(agent.call("write_file", NEW_FILE), /Changes are off/);
      }
    });

    it("keeps the last window's deny list, disabled tools and trust, in a subfolder too", async () => {
      const folder = makeRepository({ "app/keys/a.txt": "marker", "app/b.txt": "marker" });
      const settings = { deny: ["app/keys/**"], "tools.disabled": ["find_files"] };
      await afterWindow(folder, settings, { isTrusted: false });
      for (const served of [folder, join(folder, "app")]) {
        const agent = await desk.openAgent(served);
        const found = await agent.text("search_text", { query: "marker" });
        assert.match(found, /b\.txt/);
        assert.doesNotMatch(found, /a\.txt/);
        await assert.rejects(agent.call("find_files"), /switched off/);
        await assert.rejects(agent.call("git_changes"), /untrusted/);
      }
      const inside = await desk.openAgent(join(folder, "app/keys"));
      assert.doesNotMatch(await inside.read("a.txt"), /marker/);
    });

    it("adds the limits of a later window further out", async () => {
      const outer = makeFolder({ "app/a.txt": "marker", "app/b.txt": "marker", "app/c": "marker" });
      await afterWindow(join(outer, "app"), { deny: ["a.txt"] });
      await afterWindow(outer, { deny: ["app/b.txt"] });
      const agent = await desk.openAgent(join(outer, "app"));
      assert.match(await agent.read("c"), /marker/);
      for (const name of ["a.txt", "b.txt"]) assert.match(await agent.read(name), /porthole\.deny/);
    });

    it("serves nothing where the last window was switched off, or had a wrong setting", async () => {
      const [off, wrong] = [makeFolder({ "a.txt": "" }), makeFolder({ "a.txt": "" })];
      await afterWindow(off, { "server.enabled": false });
      await afterWindow(wrong, {}, { settings: () => assert.fail("Correct porthole.deny.") });
      assert.match(await (await desk.openAgent(off)).read("a.txt"), /porthole\.server\.enabled/);
      assert.match(await (await desk.openAgent(wrong)).read("a.txt"), /Correct porthole\.deny/);
    });

    it("keeps the meaning of the paths that the window gave", async () => {
      const folder = makeFolder({ "a.txt": "top", "app/a.txt": "below" });
      const window = await desk.openWindow(folder);
      const agent = await desk.openAgent(join(folder, "app"), { hold: 0, allowWrites: true });
      await window.close();
      assert.match(await agent.read("a.txt"), /top/);
      assert.ok(!(await agent.tools()).includes("write_file"));
    });

    it("keeps the meaning of a named client's paths in a subfolder", async () => {
      const folder = makeFolder({ "docs/a.txt": "granted", "app/docs/a.txt": "marker" });
      await afterWindow(folder, {});
      await new Clients(desk.state, []).add("bot", { allow: ["docs/**"] });
      const agent = await desk.openAgent(join(folder, "app"), { identity: { client: "bot" } });
      assert.match(await agent.read("docs/a.txt"), /granted/);
    });
  });

  for (const place of ["on a window", "headless"]) {
    it(`gives a named client its own access ${place}, until it is revoked`, async () => {
      const folder = makeFolder({ "docs/a.txt": "granted", "b.txt": "marker" });
      if (place !== "headless") await desk.openWindow(folder);
      const clients = new Clients(desk.state, []);
      const token = await clients.add("bot", { allow: ["docs/**"] });
      const agents = await Promise.all(
        [{ client: "bot" }, { token }].map((identity) => desk.openAgent(folder, { identity })),
      );
      for (const agent of agents) {
        assert.match(await agent.read("docs/a.txt"), /granted/);
        assert.doesNotMatch(await agent.read("b.txt"), /marker/);
      }
      await clients.revoke("bot");
      for (const agent of agents) assert.match((await agent.ended).message, /revoked|no client/);
    });
  }
});
