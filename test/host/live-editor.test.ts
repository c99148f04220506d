import assert from "node:assert/strict";
import { readFile, writeFile } from "node:fs/promises";
import * as vscode from "vscode";
import { executeCommand, fileUri, open, typeInto, until, useWindow } from "./support";

describe("Unsaved text", () => {
  const window = useWindow();

  it("wins over the disk in reads, search and diffs, and is not saved", async () => {
    await typeInto("src/cart.ts", "// walrus\n");
    const uri = fileUri("src/cart.ts");
    assert.match(await window.call("read_file", { path: "src/cart.ts" }), /walrus/);
    assert.match(await window.call("search_text", { query: "walrus" }), /src\/cart\.ts/);
    assert.match(await window.call("git_changes"), /\+.*\/\/ walrus/);
    const { contents } = await window.client.readResource({ uri: uri.toString() });
    assert.match(contents[0].text, /^\/\/ walrus\n/);
    assert.doesNotMatch(await readFile(uri.fsPath, "utf8"), /walrus/);
  });

  it("is gone once it is discarded", async () => {
    await typeInto("src/cart.ts", "// walrus\n");
    await executeCommand("workbench.action.revertAndCloseActiveEditor");
    await until(
      async () => !/walrus/.test(await window.call("read_file", { path: "src/cart.ts" })),
    );
  });
});

describe("A subscription", () => {
  const window = useWindow();

  async function subscribe(path: string) {
    const uri = fileUri(path).toString();
    const updates = [];
    window.client.setNotificationHandler("notifications/resources/updated", ({ params }) => {
      updates.push(params.uri);
    });
    await window.client.subscribeResource({ uri });
    return () => updates.includes(uri);
  }

  it("fires on typing", async () => {
    const fired = await subscribe("src/checkout.ts");
    await typeInto("src/checkout.ts", "// walrus\n");
    await until(fired);
  });

  for (const path of ["notes.txt", "unwatched/notes.txt"]) {
    it(`fires when ${path} changes on disk`, async () => {
      await window.set("files.watcherExclude", { "**/unwatched/**": true });
      await window.create(path, "first");
      const fired = await subscribe(path);
      // The editor does not say when a watcher is ready, and holds events back while writes go on.
      const writer = setInterval(() => void writeFile(fileUri(path).fsPath, "second"), 500);
      await until(fired).finally(() => clearInterval(writer));
    });
  }
});

describe("editor_context", () => {
  const window = useWindow();
  const showsSelection = async () => {
    const context = await window.call("editor_context");
    assert.match(context, /src\/pricing\.ts/);
    assert.match(context, /3-4/);
    assert.match(context, /const SHIPPING = 495/);
    assert.doesNotMatch(context, /FREE_SHIPPING_FROM/);
  };

  it("gives the selection and the open files", async () => {
    await open("src/cart.ts");
    await open("src/pricing.ts", [3, 4]);
    await showsSelection();
    assert.match(await window.call("editor_context"), /src\/cart\.ts/);
  });

  for (const [place, command] of [
    ["an output channel", "workbench.panel.output.focus"],
    ["chat", "workbench.action.chat.open"],
    ["the panel", "porthole.openPanel"],
  ]) {
    it(`keeps the selection while the focus is in ${place}`, async () => {
      const editor = await open("src/pricing.ts", [3, 4]);
      if (place === "an output channel") await executeCommand("porthole.showLog");
      await executeCommand(command);
      if (place !== "chat") await until(() => vscode.window.activeTextEditor !== editor);
      await showsSelection();
    });
  }

  it("gives the new side of a diff, also from the old side", async () => {
    const [old, changed] = [fileUri("src/cart.ts"), fileUri("src/pricing.ts")];
    await window.set("diffEditor.useInlineViewWhenSpaceIsLimited", false);
    await executeCommand("vscode.diff", old, changed);
    const focusedOn = (uri) =>
      until(() => {
        const editor = vscode.window.activeTextEditor;
        return editor?.document.uri.path === uri.path && editor;
      });
    (await focusedOn(changed)).selection = new vscode.Selection(2, 0, 4, 0);
    await showsSelection();
    await executeCommand("workbench.action.compareEditor.focusSecondarySide");
    await focusedOn(old);
    await showsSelection();
  });

  it("forgets a file that was closed", async () => {
    await open("src/pricing.ts", [3, 4]);
    await executeCommand("workbench.action.closeAllEditors");
    await until(async () => !/pricing/.test(await window.call("editor_context")));
  });

  it("gives the selection in a document that was never saved", async () => {
    const document = await vscode.workspace.openTextDocument({ content: "walrus\n" });
    await vscode.window.showTextDocument(document, { selection: new vscode.Range(0, 0, 1, 0) });
    assert.match(await window.call("editor_context"), /Untitled-\d[^]*walrus/);
  });

  it("gives out nothing of a denied file, selected or unsaved", async () => {
    await window.create(".env", "KEY=saved-secret\n");
    await typeInto(".env", "NEW=typed-secret\n");
    await open(".env", [1, 2]);
    const review = window.client.getPrompt({ name: "code_review" });
    for (const answer of [
      await review.then(JSON.stringify, String),
      await window.call("editor_context"),
      await window.call("search_text", { query: "secret" }),
      await window.call("git_changes"),
    ]) {
      assert.doesNotMatch(answer, /-secret/);
    }
  });
});
