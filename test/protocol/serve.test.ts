import assert from "node:assert/strict";
import { renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { clientKinds, connect, throughCli, until } from "../support/clients";
import { makeFolder } from "../support/workspace";

const BYTES = Buffer.from([0, 1, 2, 255, 0, 254]);

for (const [way, link] of Object.entries(throughCli)) {
  for (const kind of clientKinds) {
    describe(`${kind.title}, ${way}`, () => {
      let folder, agent;
      const uriOf = (name) => pathToFileURL(join(folder, name)).href;

      before(async () => {
        folder = makeFolder({
          "src/cart.ts": "export const total = 42;\n",
          "notes/deep/todo.txt": "before\n",
          "data.bin": BYTES,
        });
        agent = await connect(kind, await link(folder, kind));
      });
      after(() => agent.close());

      it("lists and calls tools", async () => {
        const names = (await agent.client.listTools()).tools.map((tool) => tool.name);
        assert.ok(names.includes("search_text") && !names.includes("editor_context"));
        const found = await agent.call("search_text", { query: "total" });
        assert.match(found.content[0].text, /cart\.ts[^]*total = 42/);
        assert.equal((await agent.call("read_file", { path: "missing.txt" })).isError, true);
      });

      it("lists, reads and completes resources", async () => {
        const { resources } = await agent.client.listResources();
        const { uri } = resources.find((resource) => resource.uri.endsWith("/data.bin"));
        const { contents } = await agent.client.readResource({ uri });
        assert.equal(contents[0].blob, BYTES.toString("base64"));

        const [{ uriTemplate }] = (await agent.client.listResourceTemplates()).resourceTemplates;
        const { completion } = await agent.client.complete({
          ref: { type: "ref/resource", uri: uriTemplate },
          argument: { name: "path", value: "src/ca" },
        });
        assert.deepEqual(completion.values, ["src/cart.ts"]);
      });

      it("lists and renders prompts", async () => {
        const { prompts } = await agent.client.listPrompts();
        assert.ok(prompts.some((prompt) => prompt.name === "code_review"));
        const { messages } = await agent.client.getPrompt({
          name: "code_review",
          arguments: { target: "src/cart.ts" },
        });
        assert.match(messages[0].content.text, /total = 42/);
      });

      it("hears of a new file", async () => {
        await agent.followLists();
        await agent.client.listResources();
        writeFileSync(join(folder, "new.txt"), "new\n");
        await until(() => agent.heard("notifications/resources/list_changed").length > 0);
      });

      it("hears of a save by rename, and reads the new text", async () => {
        const uri = uriOf("notes/deep/todo.txt");
        await agent.subscribe(uri);
        assert.equal((await agent.client.readResource({ uri })).contents[0].text, "before\n");
        writeFileSync(join(folder, "draft"), "after\n");
        renameSync(join(folder, "draft"), join(folder, "notes/deep/todo.txt"));
        const update = await until(() => agent.heard("notifications/resources/updated")[0]);
        assert.equal(update.params.uri, uri);
        assert.equal((await agent.client.readResource({ uri })).contents[0].text, "after\n");
      });
    });
  }
}
