import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { owner } from "../../../../../src/core/access/client";
import { DataEngine } from "../../../../../src/core/data/engine/engine";
import { MIB } from "../../../../../src/core/limits";
import { isRunning } from "../../../../../src/core/state";
import { makeFolder, TestHost } from "../../../../support/workspace";

const endless = "SELECT sum(hash(range)) FROM range(1000000000000000)";

async function until(condition) {
  while (!condition()) await setTimeout(10);
}

describe("The data engine", () => {
  let engine;
  const start = (limits = {}) => (engine = new DataEngine(new TestHost([makeFolder()]), limits));
  const query = async (sql, context = {}) => {
    const { signal } = new AbortController();
    const whole = { client: owner("test"), signal, progress() {}, ...context };
    const job = { sql, params: [], offset: 0, client: "owner", tables: [] };
    return (await engine.run(whole, "query", job)).rows;
  };

  afterEach(() => engine?.dispose());

  it("stops a query at the time limit, and runs the one that waited", async () => {
    start({ querySeconds: 1 });
    const [slow, next] = [query(endless), query("SELECT 1")];
    await assert.rejects(slow, { kind: "limit", message: /limit of 1 second\./ });
    assert.deepEqual(await next, [[1]]);
  });

  it("is killed past the memory limit, and runs the query that waited", async () => {
    start({ dataProcessBytes: 400 * MIB });
    const greedy = query("SELECT max(repeat('x', 1000000 + range)) FROM range(2000)");
    const next = query("SELECT 1");
    await assert.rejects(greedy, { kind: "limit", message: /memory limit of 400 MiB/ });
    assert.deepEqual(await next, [[1]]);
  });

  it("cancels a running query and a waiting one", async () => {
    start();
    const controller = new AbortController();
    const { signal } = controller;
    const progress = (step) => step === "Running the query" && controller.abort();
    const queries = [query(endless, { signal, progress }), query(endless, { signal })];
    await Promise.all(queries.map((each) => assert.rejects(each, { kind: "cancelled" })));
    assert.deepEqual(await query("SELECT 1"), [[1]]);
  });

  it("starts on first use without our environment, and leaves nothing when idle", async () => {
    start({ idleSeconds: 0.2 });
    assert.equal(engine.process, undefined);
    process.env.PORTHOLE_TEST_SECRET = "hidden";
    await query("SELECT 1").finally(() => delete process.env.PORTHOLE_TEST_SECRET);
    const { child, folder } = engine.process;
    assert.ok(existsSync(folder));
    if (process.platform === "linux") {
      assert.doesNotMatch(readFileSync(`/proc/${child.pid}/environ`, "utf8"), /hidden/);
    }
    await until(() => !isRunning(child.pid) && !existsSync(folder));
    assert.deepEqual(await query("SELECT 2"), [[2]]);
  });

  describe("in a process that never disposes of it", () => {
    function parent(sql) {
      const temporary = makeFolder();
      const module = new URL("../../../../../src/core/data/engine/engine.ts", import.meta.url);
      const script = `
        const { DataEngine } = await import(${JSON.stringify(module)});
        const context = { signal: new AbortController().signal, progress: console.log };
        const job = { sql: process.argv[1], params: [], offset: 0, tables: [] };
        await new DataEngine({ log: console }).run(context, "query", job);`;
      const child = spawn(
        process.execPath,
        ["--import", "tsx/esm", "--input-type=module", "--eval", script, sql],
        { env: { ...process.env, TMPDIR: temporary, TEMP: temporary } },
      );
      const left = () => readdirSync(temporary).filter((name) => name.startsWith("porthole-"));
      return { child, left };
    }

    it("lets that process finish, and then removes its folder", async () => {
      const { child, left } = parent("SELECT 1");
      assert.deepEqual(await once(child, "exit"), [0, null]);
      await until(() => left().length === 0);
    });

    it("ends in mid-query when that process is killed", async () => {
      const { child, left } = parent(endless);
      for await (const line of child.stdout) if (String(line).includes("Running")) break;
      assert.equal(left().length, 1);
      child.kill("SIGKILL");
      await until(() => left().length === 0);
    });
  });
});
