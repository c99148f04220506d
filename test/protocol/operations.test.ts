import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, renameSync, writeFileSync } from "node:fs";
import { get } from "node:http";
import { delimiter, join } from "node:path";
import { StdioServerTransport } from "@modelcontextprotocol/server/stdio";
import {
  clientKinds,
  connect,
  httpLink,
  httpWays,
  startCli,
  startHttp,
  TOKEN,
  until,
} from "../support/clients";
import { makeFolder } from "../support/workspace";
import { observedService } from "./observed-service";

const [OLD] = clientKinds;

describe("a server on a shared box", () => {
  let cli, folder, printed, url;
  const fetchRoute = (path, headers) => fetch(new URL(path, url), { headers });
  async function statusWith(headers) {
    const [response] = await once(get(new URL("/health", url), { headers }), "response");
    return response.resume().statusCode;
  }

  before(async () => {
    folder = join(makeFolder({ "app/a.txt": "one\n", "app/b.log": "two\n" }), "app");
    const exposed = ["--host", "0.0.0.0", "--allowed-hosts", "Box.test, fd00::1"];
    const env = { PORTHOLE_TOKEN: TOKEN, PORTHOLE_DENY: "*.log", PORTHOLE_WRITES: "allow" };
    cli = startCli(["serve", folder, "--http", ...exposed], { env });
    printed = new URL((await cli.printed(/URL: (\S+)\n/))[1]);
    url = `http://127.0.0.1:${printed.port}/mcp`;
  });
  after(() => cli.stop());

  it("answers to its allowed hosts, and to no other name", async () => {
    assert.equal(printed.hostname, "box.test");
    const cases = [
      [{ host: "BOX.test:443", origin: "https://box.test" }, 200],
      [{ host: "[fd00::1]:7400" }, 200],
      [{ host: "box.test.other.test" }, 403],
      [{ host: "0.0.0.0" }, 403],
      [{ host: "box.test", origin: "https://other.test" }, 403],
    ];
    for (const [headers, status] of cases) assert.equal(await statusWith(headers), status);
  });

  it("takes settings from the environment, which cannot allow writes", async () => {
    const agent = await connect(OLD, httpLink(OLD, url));
    const denied = await agent.call("read_file", { path: "b.log" });
    const { tools } = await agent.client.listTools();
    await agent.close();
    assert.match(denied.content[0].text, /deny/);
    assert.ok(tools.every((tool) => tool.annotations.readOnlyHint));
  });

  it("gives its owner metrics, with no label from a request's text", async () => {
    const agent = await connect(OLD, httpLink(OLD, url), "made-up name");
    await agent.call("read_file", { path: "a.txt" });
    await assert.rejects(agent.call("made-up tool"));
    assert.equal((await fetchRoute("/metrics")).status, 401);
    const response = await fetchRoute("/metrics", { authorization: `Bearer ${TOKEN}` });
    const text = await response.text();
    await agent.close();
    assert.match(text, /^porthole_requests_total\{client="owner".*"read_file",outcome="ok"\} 1$/m);
    assert.match(text, /^porthole_requests_total\{.*call",tool="",outcome="(?!ok)\w+"\} 1$/m);
    assert.match(text, /^porthole_request_duration_seconds_count\{.*"read_file"\} [1-9]/m);
    assert.match(text, /^porthole_http_refusals_total\{status="401"\} 1$/m);
    assert.match(text, /^porthole_sessions\{kind="legacy"\} [1-9]/m);
    assert.match(text, /^process_resident_memory_bytes [1-9]/m);
    assert.doesNotMatch(text, /made-up|a\.txt/);
  });

  it("is alive but not ready while its folder is gone", async () => {
    renameSync(folder, `${folder}-away`);
    const [ready, health] = [await fetchRoute("/ready"), await fetchRoute("/health")];
    renameSync(`${folder}-away`, folder);
    assert.deepEqual([ready.status, health.status], [503, 200]);
    assert.match((await ready.json()).reason, /folder 1 is gone/);
    assert.equal((await fetchRoute("/ready")).status, 200);
  });

  it("logs one JSON object a line", async () => {
    const lines = (await cli.stop()).stderr.trim().split("\n");
    const entries = lines.map((line) => JSON.parse(line));
    assert.ok(entries.every(({ time, message }) => Date.parse(time) > 0 && message));
    assert.ok(entries.some(({ level, message }) => level === "warn" && /TLS/.test(message)));
  });
});

describe("a server that drains", () => {
  let observed, server;
  beforeEach(async () => {
    observed = observedService(makeFolder({ "a.txt": "one\n" }));
    server = await startHttp(observed.service);
  });
  afterEach(async () => {
    await server.close();
    observed.dispose();
  });

  for (const { title, kind, link } of httpWays) {
    async function drainDuringCall() {
      const agent = await connect(kind, link(server.url));
      await agent.followLists();
      const call = agent.call("slow");
      await until(() => observed.state.running === 1);
      const deadline = new AbortController();
      return { agent, call, deadline, drained: server.drain(deadline.signal) };
    }

    it(`finishes the call of ${title}, and takes no new one`, async () => {
      const { agent, call, drained } = await drainDuringCall();
      const ready = await fetch(new URL("/ready", server.url));
      assert.deepEqual([ready.status, (await ready.json()).status], [503, "draining"]);
      await assert.rejects(agent.call("whoami"), /stopping/);
      observed.finish();
      assert.equal((await call).content[0].text, "done");
      await Promise.all([drained, agent.close()]);
      assert.equal(observed.state.cancelled, 0);
    });

    it(`cancels the call of ${title} at the deadline, and says why`, async () => {
      const { agent, call, deadline, drained } = await drainDuringCall();
      deadline.abort();
      await assert.rejects(call, /stopping/);
      await Promise.all([drained, agent.close()]);
      assert.equal(observed.state.cancelled, 1);
    });
  }
});

// Windows has no signals to send: there, `kill` ends the process outright.
if (process.platform !== "win32") {
  describe("SIGTERM during a call", () => {
    let cli, agent, gate;

    /** Starts a call that lasts until `release`, by putting a git that waits first on the path. */
    async function signalDuringCall(http) {
      const folder = makeFolder({ "new.txt": "one\n" });
      execFileSync("git", ["init", "--quiet", folder]);
      gate = makeFolder({});
      const script = `#!/bin/sh
        touch "$0.started"
        while [ -e "$0.started" ] && [ ! -e "$0.released" ]; do sleep 0.02; done
        PATH="\${PATH#*:}" exec git "$@"`;
      writeFileSync(join(gate, "git"), script, { mode: 0o755 });
      const env = { PATH: gate + delimiter + process.env.PATH, PORTHOLE_TOKEN: TOKEN };
      cli = startCli(["serve", folder, ...(http ? ["--http"] : [])], { env });
      agent = await connect(
        OLD,
        http ? httpLink(OLD, (await cli.printed(/http:\S+/))[0]) : pipes(),
      );
      const call = agent.call("git_changes");
      await until(() => existsSync(join(gate, "git.started")));
      cli.child.kill("SIGTERM");
      await cli.printed(/Stopping/, "stderr");
      return { call };
    }
    function pipes() {
      const lines = cli.child.stdout.map((text) => Buffer.from(text));
      return { transport: new StdioServerTransport(lines, cli.child.stdin) };
    }
    const release = () => writeFileSync(join(gate, "git.released"), "");
    afterEach(async () => {
      release();
      await agent.close();
      await cli.stop("SIGKILL");
    });

    for (const way of ["HTTP", "stdio"]) {
      it(`lets the call finish on ${way}, then exits with 0`, async () => {
        const { call } = await signalDuringCall(way === "HTTP");
        await assert.rejects(agent.client.listTools(), /stopping/);
        release();
        assert.match((await call).content[0].text, /new\.txt/);
        assert.equal((await cli.exited).code, 0);
      });
    }

    it("stops at once on a second signal", async () => {
      const { call } = await signalDuringCall(false);
      const lost = assert.rejects(call, /closed/);
      assert.equal((await cli.stop()).code, 143);
      await agent.close();
      await lost;
    });
  });
}
