import assert from "node:assert/strict";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { clientKinds, connect, inProcess, until } from "../support/clients";
import { makeFolder } from "../support/workspace";
import { observedService } from "./observed-service";

const UPDATED = "notifications/resources/updated";

for (const [way, link] of Object.entries(inProcess)) {
  for (const kind of clientKinds) {
    describe(`${kind.title}, ${way}`, () => {
      let folder, observed, agent;
      const uriOf = (name) => pathToFileURL(join(folder, name)).href;

      before(() => void (folder = makeFolder({ "a b.txt": "one\n", ".env": "KEY=1\n" })));
      beforeEach(async () => {
        observed = observedService(folder);
        agent = await connect(kind, await link(observed.service, kind), "An\nagent");
      });
      afterEach(async () => {
        await agent.close();
        observed.dispose();
      });

      it("is known by its own name, on one line, under the transport's identity", async () => {
        const { content } = await agent.call("whoami");
        assert.deepEqual(JSON.parse(content[0].text), { id: "owner", name: "An agent" });
        if (!kind.old) assert.equal(agent.client.getProtocolEra(), kind.era);
      });

      it("hears progress while the call runs", async () => {
        const steps = [];
        const call = agent.call("slow", {}, { onprogress: (step) => steps.push(step) });
        await until(() => steps.length === 2);
        observed.finish();
        assert.equal((await call).content[0].text, "done");
        assert.deepEqual(steps, [
          { progress: 1, total: 2, message: "first" },
          { progress: 2, total: 2, message: "second" },
        ]);
      });

      it("cancels a call, and goes on", async () => {
        const controller = new AbortController();
        const call = agent.call("slow", {}, { signal: controller.signal });
        await until(() => observed.state.running === 1);
        controller.abort();
        await assert.rejects(call);
        await until(() => observed.state.cancelled === 1);
        assert.match((await agent.call("read_file", { path: "a b.txt" })).content[0].text, /one/);
      });

      it("hears of a change to each list", async () => {
        await agent.followLists();
        for (const list of ["tools", "resources", "prompts"]) {
          observed.changeList(list);
          await until(() => agent.heard(`notifications/${list}/list_changed`).length > 0);
        }
      });

      it("hears of an update under its own spelling of the URI, until it unsubscribes", async () => {
        const uri = decodeURI(uriOf("a b.txt"));
        const unsubscribe = await agent.subscribe(uri);
        observed.updateResources();
        const update = await until(() => agent.heard(UPDATED)[0]);
        assert.equal(update.params.uri, uri);
        await unsubscribe();
        await until(() => observed.state.subscriptions === 0);
      });

      it("cannot subscribe to a denied file", async () => {
        await assert.rejects(agent.subscribe(uriOf(".env")), { code: -32602, message: /\.env/ });
        assert.equal(observed.state.subscriptions, 0);
      });

      it("leaves no subscription and no running call behind", async () => {
        await agent.followLists();
        await agent.subscribe(uriOf("a b.txt"));
        const call = assert.rejects(agent.call("slow"));
        await until(() => observed.state.running === 1);
        await agent.close();
        await call;
        await until(() => observed.state.subscriptions + observed.state.listListeners === 0);
        await until(() => observed.state.cancelled === 1);
      });

      it("gets the error codes of its era", async () => {
        const uri = uriOf("missing.txt");
        // The 2.x client turns both codes into one error class.
        const code = kind.old ? -32002 : -32602;
        await assert.rejects(agent.client.readResource({ uri }), { code, data: { uri } });
        await assert.rejects(agent.client.readResource({ uri: uriOf(".env") }), {
          code: -32602,
          data: { kind: "denied" },
        });
        await assert.rejects(agent.call("no_such_tool"), { code: -32602 });
        await assert.rejects(agent.call("whoami", "not an object"), { code: -32602 });
        await assert.rejects(agent.client.getPrompt({ name: "no_such_prompt" }), { code: -32602 });
        await assert.rejects(agent.client.readResource({ uri: 7 }), { code: -32602 });
      });

      if (kind.era === "modern") {
        it("is told which of its subscriptions were accepted", async () => {
          const resourceSubscriptions = [uriOf(".env"), uriOf("a b.txt")];
          const { honoredFilter } = await agent.client.listen({ resourceSubscriptions });
          assert.deepEqual(honoredFilter, { resourceSubscriptions: [uriOf("a b.txt")] });
        });

        it("is told to cache nothing", async () => {
          const { ttlMs, cacheScope } = await agent.client.readResource({ uri: uriOf("a b.txt") });
          assert.deepEqual({ ttlMs, cacheScope }, { ttlMs: 0, cacheScope: "private" });
        });
      }
    });
  }
}
