import assert from "node:assert/strict";
import { until, useEditor } from "../support/editor";
import { openPanelPage } from "./panel-page";

const string = { type: "string" };
const markup = "<b>bold</b><img src=x>";
const edit = {
  type: "object",
  properties: { path: string, new_text: string, replace_all: { type: "boolean" } },
  required: ["path", "new_text"],
};
const tools = [
  {
    name: "edit",
    description: markup,
    annotations: { readOnlyHint: false },
    inputSchema: {
      type: "object",
      properties: {
        note: { type: "string", description: markup },
        edits: { type: "array", items: edit },
        tags: { type: "array", items: string },
        options: {
          type: "object",
          properties: {
            header: { type: "integer" },
            order: { type: "string", enum: ["dmy", "mdy"] },
          },
        },
      },
    },
  },
  {
    name: "other",
    description: "",
    annotations: {},
    inputSchema: { type: "object", properties: {} },
  },
];

describe("the panel's page", () => {
  const editor = useEditor();
  let page, panel;
  const button = (name) => page.getByRole("button", { name, exact: true });
  const field = (name) => page.getByRole("textbox", { name, exact: true });
  const call = (index = 0) => until(() => panel.calls[index]);
  const textResult = (text) => ({ content: [{ type: "text", text }] });

  beforeEach(async () => {
    page = await editor.page.context().newPage();
    panel = await openPanelPage(page, tools);
  });
  afterEach(() => panel.close());

  it("sends lists of objects, nested objects, 0, false and an empty list as shown", async () => {
    for (const path of ["a.ts", "b.ts"]) {
      await button("Add Item to edits").click();
      await page.keyboard.type(path);
    }
    await button("Remove edits 1").click();
    await field("new_text").fill("one\ntwo");
    await page.getByLabel("replace_all").selectOption("false");
    await button("Add Item to tags").click();
    await button("Remove tags 1").click();
    await page.getByText("options", { exact: true }).first().click();
    await page.getByLabel("order").selectOption("dmy");
    await field("header").fill("0");
    await button("Run").click();
    assert.deepEqual((await call()).input, {
      edits: [{ path: "b.ts", new_text: "one\ntwo", replace_all: false }],
      tags: [],
      options: { header: 0, order: "dmy" },
    });
  });

  it("leaves out a list that was unset", async () => {
    await button("Add Item to tags").click();
    await button("Unset tags").click();
    await button("Run").click();
    assert.deepEqual((await call()).input, {});
  });

  it("grows a one-line field on Shift+Enter, and keeps the caret", async () => {
    await field("note").fill("ad");
    await page.keyboard.press("ArrowLeft");
    await page.keyboard.type("b");
    await page.keyboard.press("Shift+Enter");
    await page.keyboard.type("c");
    await page.keyboard.press("Control+Enter");
    assert.deepEqual((await call()).input, { note: "ab\ncd" });
  });

  it("shows progress, and Cancel stops the call on the server", async () => {
    await button("Run").click();
    const { onProgress, signal } = await call();
    onProgress({ progress: 1, total: 4, message: "Reading a.ts" });
    await page.getByText("Reading a.ts").waitFor();
    assert.equal(await page.getByRole("progressbar").getAttribute("aria-valuenow"), "25");
    await button("Cancel").click();
    await until(() => signal.aborted);
    await page.getByRole("status").getByText("Cancelled").waitFor();
  });

  it("keeps a result with its own tool when another is selected meanwhile", async () => {
    await button("Run").click();
    const first = await call();
    await page.getByRole("option", { name: "other" }).click();
    await button("Run").click();
    (await call(1)).finish(textResult("second"));
    await page.getByText("second").waitFor();
    first.finish(textResult("first"));
    await page.getByRole("option", { name: "edit" }).click();
    assert.equal(await page.locator("pre").innerText(), "first");
  });

  it("asks for the next page with the arguments that gave the first", async () => {
    await field("note").fill("sent");
    await button("Run").click();
    (await call()).finish(
      textResult('a\n[More: call again with the same arguments and cursor "c2".]'),
    );
    await field("note").fill("changed");
    await button("Next Page").click();
    assert.deepEqual((await call(1)).input, { note: "sent", cursor: "c2" });
  });

  it("shows markup in descriptions and results as text", async () => {
    await button("Run").click();
    (await call()).finish(textResult(markup));
    await page.locator("pre").waitFor();
    assert.equal(await page.getByText(markup).count(), 3);
    assert.equal(await page.locator("b, img").count(), 0);
  });

  it("holds back a very long text until asked", async () => {
    await button("Run").click();
    (await call()).finish(textResult(`${"123456789\n".repeat(10_000)}end`));
    await button("Show 3 More Characters").click();
    assert.match(await page.locator("pre").innerText(), /\nend$/);
  });

  it("offers a next step for an empty list, a failed one and a filter with no match", async () => {
    await page.getByRole("tab", { name: "Resources" }).click();
    await button("Open Settings").waitFor();
    await page.getByRole("tab", { name: "Prompts" }).click();
    await button("Try Again").waitFor();
    await page.getByRole("tab", { name: "Tools" }).click();
    await field("Filter").fill("nothing");
    await button("Clear Filter").click();
    assert.equal(await page.getByRole("listbox").getByRole("option").count(), 2);
  });
});
