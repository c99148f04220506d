import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, readdirSync, rmSync, statSync, symlinkSync } from "node:fs";
import { connect as connectSocket } from "node:net";
import { dirname, join } from "node:path";
import { StdioClientTransport } from "@modelcontextprotocol/client/stdio";
import fc from "fast-check";
import { pathMatcher } from "../../src/core/access/policy";
import { globsBelow } from "../../src/core/last-window";
import { launchCommand, refreshLauncher } from "../../src/core/launcher";
import { listWindows, reserveWindow, windowsFolder, writeWindow } from "../../src/core/windows";
import { readOpening, writeOpening } from "../../src/mcp/bridge/link";
import { CLI, clientKinds, connect, startCli, until } from "../support/clients";
import { makeFolder, writeFiles } from "../support/workspace";
import { helped, useDesk } from "./connect-support";

describe("porthole connect", () => {
  const desk = useDesk();

  /** A copy of the build, as an editor would install it. */
  function install(name) {
    const installFolder = makeFolder({ "package.json": '{ "type": "module" }' }, name);
    cpSync(dirname(CLI), join(installFolder, "dist"), { recursive: true });
    return installFolder;
  }

  async function launch(folder, kind = clientKinds[1]) {
    const { command, args } = launchCommand(desk.state);
    const transport = new StdioClientTransport({
      command,
      args: [...args, "connect", folder],
      env: { PATH: "" },
      stderr: "ignore",
    });
    const agent = helped(await connect(kind, { transport }));
    desk.cleanUps.push(agent.close);
    return agent;
  }

  it("finds a window through links, from a state folder with a long, odd name", async () => {
    desk.state = makeFolder({}, `it's $HOME ${"long".repeat(30)}`);
    const folder = makeFolder({ "src/a.txt": "" });
    const [opened, asked] = [join(makeFolder(), "opened"), join(makeFolder(), "asked")];
    symlinkSync(folder, opened, "junction");
    symlinkSync(join(folder, "src"), asked, "junction");
    const window = await desk.openWindow(opened);
    await until(() => existsSync(launchCommand(desk.state).command));
    assert.ok(await (await launch(asked, clientKinds[2])).isInEditor());

    const [{ socket }] = await listWindows(desk.state);
    for (const path of [socket, dirname(socket), windowsFolder(desk.state)]) {
      assert.equal(statSync(path).mode & 0o077, 0, path);
    }
    await window.close();
    assert.equal(existsSync(dirname(socket)), false);
  });

  it("goes on when an update deletes the version that is running", async () => {
    const folder = makeFolder({ "a.txt": "text" });
    const [old, current] = [install("1.0"), install("1.1")];
    await refreshLauncher({ stateFolder: desk.state, installFolder: old });
    const agent = await launch(folder);
    assert.match(await agent.read("a.txt"), /text/);

    await refreshLauncher({ stateFolder: desk.state, installFolder: current });
    rmSync(old, { recursive: true });
    await until(() => agent.heard("notifications/tools/list_changed").length);
    assert.match(await agent.read("a.txt"), /text/);
    await desk.openWindow(folder, {}, { installFolder: current });
    await until(agent.isInEditor);
  });

  it("has a launcher that says what to do once Porthole is gone", async () => {
    await refreshLauncher({ stateFolder: desk.state, installFolder: makeFolder() });
    const { command, args } = launchCommand(desk.state);
    const { status, stderr } = spawnSync(command, args, { encoding: "utf8" });
    assert.equal(status, 1);
    assert.match(stderr, /Open the editor once/);
  });

  it("exits with the cause for a wrong folder, client or token, and quietly at the end of input", async () => {
    const folder = makeFolder();
    await desk.openWindow(folder);
    const cases = [
      [[join(folder, "missing")], {}, 1, /no folder/],
      [[folder, "--client", "nobody"], {}, 1, /no client "nobody"/],
      [[folder], { PORTHOLE_TOKEN: "" }, 1, /PORTHOLE_TOKEN is wrong/],
      [[folder], {}, 0, /Connected to the window/],
    ];
    for (const [args, env, expected, message] of cases) {
      const cli = startCli(["connect", ...args], { env: { ...env, PORTHOLE_HOME: desk.state } });
      cli.child.stdin.end();
      const { code, stdout, stderr } = await cli.exited;
      assert.deepEqual([code, stdout], [expected, ""], stderr);
      assert.match(stderr, message);
    }
  });

  it("is refused on the socket without the record's secret", async () => {
    await desk.openWindow(makeFolder());
    const socket = connectSocket((await listWindows(desk.state))[0].socket);
    writeOpening(socket, { secret: "wrong" });
    assert.match((await readOpening(socket)).refusal, /secret/);
    socket.destroy();
  });

  it("removes a damaged record, and a dead window's even if its process id is in use", async () => {
    const { file, socket } = await reserveWindow(desk.state);
    await writeWindow(file, { pid: process.pid, folders: [], socket, version: "1" });
    writeFiles(windowsFolder(desk.state), { "damaged.json": "{" });
    assert.deepEqual(await listWindows(desk.state), []);
    assert.deepEqual(readdirSync(windowsFolder(desk.state)), []);
  });

  it("denies from a subfolder the same files as the window did", () => {
    const path = (parts, maxLength) =>
      fc.array(fc.constantFrom(...parts), { minLength: 1, maxLength }).map((all) => all.join("/"));
    const names = ["a", "B", "ab", "[id]"];
    const globs = path([...names, "*", "**", "a*", "{a,ab}", "{a/b,ab}"], 4);
    const starts = fc.constantFrom("", "/", "./");
    fc.assert(
      fc.property(starts, globs, path(names, 2), path(names, 3), (start, glob, folder, file) => {
        const deny = [start + glob];
        const above = pathMatcher(deny)(`${folder}/${file}`);
        assert.equal(pathMatcher(globsBelow(folder, deny))(file), above);
      }),
      { seed: 1, numRuns: 300 },
    );
  });
});
