import { once } from "node:events";
import { Emitter } from "../../src/core/events";
import { Porthole } from "../../src/core/porthole";
import { TestHost } from "../support/workspace";

/**
 * The real service, with two more tools: `slow` reports progress and then waits for `finish` or
 * for its cancellation, and `whoami` returns the client. It counts what is left undisposed.
 */
export function observedService(folder) {
  const real = new Porthole(new TestHost([folder]));
  const lists = new Emitter();
  const updates = new Emitter();
  const state = { running: 0, cancelled: 0, subscriptions: 0, listListeners: 0 };
  let finish;

  function counted(counter, ...disposables) {
    state[counter]++;
    return {
      dispose() {
        state[counter]--;
        for (const disposable of disposables) disposable.dispose();
      },
    };
  }

  const additions = {
    async callTool(request, name, input) {
      const reply = (text) => ({ content: [{ type: "text", text }] });
      if (name === "whoami") return reply(JSON.stringify(request.client));
      if (name !== "slow") return real.callTool(request, name, input);
      state.running++;
      request.onProgress?.({ progress: 1, total: 2, message: "first" });
      request.onProgress?.({ progress: 2, total: 2, message: "second" });
      await Promise.race([
        new Promise((resolve) => (finish = resolve)),
        once(request.signal, "abort").then(() => state.cancelled++),
      ]);
      state.running--;
      return reply("done");
    },
    async subscribe(request, uri, onUpdate) {
      const subscription = await real.subscribe(request, uri, onUpdate);
      return counted("subscriptions", subscription, updates.on(onUpdate));
    },
    onListChanged: (client, listener) =>
      counted("listListeners", real.onListChanged(client, listener), lists.on(listener)),
  };

  return {
    service: new Proxy(real, {
      get: (_, name) => additions[name] ?? real[name].bind?.(real) ?? real[name],
    }),
    state,
    finish: () => finish(),
    changeList: (list) => lists.emit(list),
    updateResources: () => updates.emit(),
    dispose: () => real.dispose(),
  };
}
