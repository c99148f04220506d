import assert from "node:assert/strict";
import { FairQueue } from "../../../../src/core/access/fair-queue";

describe("the fair queue", () => {
  const { signal } = new AbortController();
  const limits = { running: 1, runningEach: 1, waiting: 6, waitingEach: 4 };

  it("lets clients take turns, refuses when full, and runs all that it accepted", async () => {
    const queue = new FairQueue(limits);
    const order = [];
    const results = await Promise.allSettled(
      [..."aaaaaabbc"].map((client) => queue.run(client, signal, () => order.push(client))),
    );
    assert.equal(order.join(""), "aababaa");
    assert.deepEqual(
      results.flatMap((result, index) => (result.reason?.kind === "rate_limited" ? [index] : [])),
      [5, 8],
    );
  });

  it("keeps a place for others while one client's work hangs", async () => {
    const queue = new FairQueue({ ...limits, running: 2 });
    for (let task = 0; task < 3; task++)
      void queue.run("slow", signal, () => new Promise(() => {}));
    assert.equal(await queue.run("other", signal, () => "done"), "done");
  });

  it("frees the place of work that is cancelled or fails", async () => {
    const queue = new FairQueue(limits);
    const controller = new AbortController();
    const failing = queue.run("a", signal, () => Promise.reject(new Error("failed")));
    const cancelled = queue.run("a", controller.signal, assert.fail);
    controller.abort();
    await Promise.all([
      assert.rejects(failing, /failed/),
      assert.rejects(cancelled, { name: "AbortError" }),
    ]);
    assert.equal(await queue.run("a", signal, () => "done"), "done");
  });
});
