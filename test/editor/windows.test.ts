import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { StdioClientTransport } from "@modelcontextprotocol/client/stdio";
import { launchCommand } from "../../src/core/launcher";
import { clientKinds, connect } from "../support/clients";
import { until, useEditor } from "../support/editor";
import { ScriptedModel } from "../support/editor/model";

describe("Windows", () => {
  const editor = useEditor();

  it("a window with no folder says what to do", async () => {
    const window = await editor.openWindow();
    await window.status(/Porthole.*Open a folder/);
    await window.command("Porthole: Review Code");
    await window.notification("Open a folder");
    await window.page.locator(".notifications-toasts").getByText("Open Folder…").waitFor();
    await window.screenshot("no folder");
    await window.close();
  });

  describe("with a second, multi-root window", () => {
    const note = () => join(editor.workspace, "note.txt");
    let second, web;

    before(async () => {
      await writeFile(note(), "colour: green\n");
      second = await editor.openWindow(
        await editor.createFolder("shop", { "note.txt": "colour: red\n" }),
        (web = await editor.createFolder("web", {
          "note.txt": "colour: blue\n",
          "private.txt": "colour: black\n",
          ".vscode/settings.json": JSON.stringify({ "porthole.deny": ["private.txt"] }),
        })),
      );
    });
    after(() => rm(note()));

    async function searchFromSecondWindow(search: object) {
      await second.command("Chat: Manage Language Models");
      await second.page
        .locator(".monaco-list-row", { hasText: ScriptedModel.label })
        .first()
        .waitFor();
      await second.command("View: Close Editor");
      await second.command("Chat: Open Chat (Agent)");
      editor.model.queue({ tool: "search_text", arguments: search });
      await second.page.locator(".interactive-input-part .monaco-editor:visible").first().click();
      await second.type("Search");
      await second.press("Enter");
      return editor.model.toolResult();
    }

    it("each window's chat reaches its own files, under every folder's settings", async () => {
      const search = { query: "colour: [a-z]+", regex: true };
      const there = await searchFromSecondWindow(search);
      assert.match(there, /shop\/note\.txt[^]*red/);
      assert.match(there, /web\/note\.txt[^]*blue/);
      assert.doesNotMatch(there, /green|black/);

      const here = await editor.callFromChat("search_text", search);
      assert.match(here, /note\.txt[^]*green/);
      assert.doesNotMatch(here, /: (red|blue)/);
    });

    describe("and an agent on each, through the launcher", () => {
      let here, there;
      const colours = async (agent) =>
        (await agent.call("search_text", { query: "colour: " })).content[0].text;
      const isInEditor = async (agent) =>
        (await agent.client.listTools()).tools.some(({ name }) => name === "editor_context");

      function start(folder) {
        const { command, args } = launchCommand(editor.home);
        const transport = new StdioClientTransport({
          command,
          args: [...args, "connect", folder],
          // The launcher must do without Node.
          env: { PATH: "" },
          stderr: "ignore",
        });
        return connect(clientKinds[1], { transport });
      }

      before(async () => {
        [here, there] = await Promise.all([start(join(editor.workspace, "src")), start(web)]);
        await until(async () => (await isInEditor(here)) && isInEditor(there));
      });
      after(() => Promise.all([here?.close(), there?.close()]));

      it("each reaches the window that holds its folder", async () => {
        assert.match(await colours(here), /green/);
        assert.doesNotMatch(await colours(here), /red|blue/);
        assert.match(await colours(there), /web\/note\.txt[^]*blue/);
        assert.doesNotMatch(await colours(there), /green|black/);
      });

      it("Stop Server stops the agent too, until Start Server", async () => {
        await second.command("Porthole: Stop Server");
        await until(async () => /stopped.*Start Server/.test(await colours(there)));
        assert.match(await colours(here), /green/);
        await second.command("Porthole: Start Server");
        await until(async () => /blue/.test(await colours(there)));
      });

      it("a reload loses no read, repeats no write and keeps subscriptions", async () => {
        await there.subscribe(pathToFileURL(join(web, "note.txt")).href);
        const write = there.call("write_file", { path: "web/new.txt", content: "new\n" });
        const unknown = assert.rejects(write, /outcome is unknown/);
        await second.notification("new.txt");

        const reloaded = second.reload();
        await unknown;
        const during = await colours(there);
        assert.match(during, /web\/note\.txt[^]*blue/);
        assert.doesNotMatch(during, /black/);
        await reloaded;
        await until(() => isInEditor(there));
        assert.ok(there.heard("notifications/tools/list_changed").length > 0);

        await there.client.ping();
        there.notifications.length = 0;
        await until(async () => {
          await writeFile(join(web, "note.txt"), "colour: navy\n");
          await colours(there);
          return there.heard("notifications/resources/updated").length > 1;
        });
        assert.equal(existsSync(join(web, "new.txt")), false);
      });
    });
  });
});
