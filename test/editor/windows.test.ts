import assert from "node:assert/strict";
import { rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { useEditor } from "../support/editor";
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
    let second;

    before(async () => {
      await writeFile(note(), "colour: green\n");
      second = await editor.openWindow(
        await editor.createFolder("shop", { "note.txt": "colour: red\n" }),
        await editor.createFolder("web", {
          "note.txt": "colour: blue\n",
          "private.txt": "colour: black\n",
          ".vscode/settings.json": JSON.stringify({ "porthole.deny": ["private.txt"] }),
        }),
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
  });
});
