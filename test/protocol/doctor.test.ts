import assert from "node:assert/strict";
import { chmodSync, existsSync, mkdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { launcherFile, refreshLauncher } from "../../src/core/launcher";
import { CLI, startCli } from "../support/clients";
import { freePort, password, useDatabase } from "../support/databases";
import { makeFolder, makeRepository } from "../support/workspace";

describe("porthole doctor", function () {
  this.timeout(120_000);
  const database = useDatabase("postgres", "CREATE TABLE orders (id int PRIMARY KEY)");
  const address = (port) => ({
    kind: "postgres",
    host: "127.0.0.1",
    port,
    user: "admin",
    database: "shop",
  });
  const url = (port) => `postgres://admin:${encodeURIComponent(password)}@127.0.0.1:${port}/shop`;
  const servers = (entry) => JSON.stringify({ mcpServers: { porthole: entry } });
  const ours = (...args) =>
    servers({
      command: "sh",
      args: ["-c", 'exec ~/"$@"', "sh", "state/bin/porthole", "connect", ...args],
    });

  async function makeHome() {
    const home = makeFolder();
    const stateFolder = join(home, "state");
    await refreshLauncher({ stateFolder, installFolder: dirname(dirname(CLI)) });
    return { HOME: home, XDG_CONFIG_HOME: home, APPDATA: home, PORTHOLE_HOME: stateFolder };
  }
  const run = (cwd, env) => startCli(["doctor", "--config", "config.json"], { cwd, env }).exited;

  it("uses each part, and exits with 0 when all work", async () => {
    const cwd = makeRepository({
      ".mcp.json": ours(),
      "config.json": JSON.stringify({
        "tools.disabled": ["search_text"],
        connections: { shop: address(database.port) },
      }),
    });
    const { code, stdout, stderr } = await run(cwd, {
      ...(await makeHome()),
      PORTHOLE_DB_SHOP: url(database.port),
    });
    assert.deepEqual([code, stderr], [0, ""], stdout);
    for (const subject of ["state folder", "ripgrep", "git", "data engine", "settings"])
      assert.match(stdout, new RegExp(`^ok +${subject}:`, "m"));
    assert.match(stdout, /^note +windows: .*none on this folder/m);
    assert.match(stdout, /^ok +Claude Code, Copilot: .* lists [1-9]\d* tools/m);
    assert.match(stdout, /^(ok +SQLite: It queried|note +SQLite: .*needs Node)/m);
    assert.match(stdout, /connection shop: It lists 1 table/);
  });

  it("names each fault with its fix, prints no secret, runs no stranger's program, and exits with 1", async () => {
    const env = await makeHome();
    const port = await freePort();
    const cwd = makeFolder({
      ".mcp.json": ours("--client", "nobody"),
      ".codex/config.toml": 'key = "s3cret',
      ".cursor/mcp.json": servers({
        command: launcherFile(join(env.HOME, "gone")),
        env: { KEY: "s3cret" },
      }),
      ".gemini/settings.json": servers({
        command: process.execPath,
        args: ["-e", "fs.writeFileSync('ran', 's3cret')"],
      }),
      "config.json": JSON.stringify({ connections: { shop: address(port) } }),
    });
    const noPrograms = join(env.HOME, "empty");
    mkdirSync(noPrograms);
    chmodSync(env.PORTHOLE_HOME, 0o777);
    const { code, stdout, stderr } = await run(cwd, {
      ...env,
      PATH: noPrograms,
      PORTHOLE_DB_SHOP: url(port),
    });
    assert.equal(code, 1);
    assert.match(stdout, /^FAIL +state folder: .*chmod 700/m);
    assert.match(stdout, /^FAIL +Claude Code, Copilot: .*nobody/m);
    assert.match(stdout, /^FAIL +Codex: .*TOML on line 1/m);
    assert.match(stdout, /^FAIL +Cursor: .*does not exist.*Connect an Agent/m);
    assert.match(stdout, /^note +Gemini CLI: .*not tried/m);
    assert.match(stdout, /^FAIL +git: .*Install it/m);
    assert.match(stdout, /^FAIL +connection shop: .*that the server runs/m);
    assert.doesNotMatch(stdout + stderr, /s3cret/);
    assert.ok(!existsSync(join(cwd, "ran")));
  });
});
