import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { chmodSync } from "node:fs";
import { join } from "node:path";
import { agentsOn } from "../../../../src/core/agents/agents";
import { entryFor, portholeNames } from "../../../../src/core/agents/entry";
import { makeFolder } from "../../../support/workspace";

describe("an agent's entry", () => {
  const linux = { home: "/home/me", platform: "linux", env: {} };
  const windows = { home: "C:\\Users\\me", platform: "win32", env: { APPDATA: "D:\\Roaming" } };
  const agent = (name, machine) => agentsOn(machine).find((each) => each.name === name);
  const entry = (name, machine, command) =>
    entryFor(
      agent(name, machine),
      { launch: { command, args: [] }, folder: "/home/me/shop", client: "ci" },
      machine,
    );

  for (const [name, command, ...folder] of [
    ["Gemini CLI", "${HOME}/porthole"],
    ["Cursor", "${userHome}/porthole", "${workspaceFolder}"],
    ["Codex", "/home/me/porthole", "/home/me/shop"],
    ["Claude Desktop", "/home/me/porthole", "/home/me/shop"],
  ]) {
    it(`names the home folder and the project as ${name} can read them`, () => {
      const made = entry(name, linux, "/home/me/porthole");
      assert.deepEqual(
        [made.command, ...made.args],
        [command, "connect", ...folder, "--client", "ci"],
      );
    });
  }

  it("finds the home folder in .mcp.json without the agent's help, and evaluates no path", () => {
    const name = "a $(b) 'c'/porthole";
    const home = makeFolder({ [name]: '#!/bin/sh\necho "$@"' }, "my home");
    chmodSync(join(home, name), 0o700);
    const { command, args } = entry("Claude Code", { ...linux, home }, join(home, name));
    assert.ok(!String([command, args]).includes(home));
    const env = { ...process.env, HOME: home };
    assert.equal(execFileSync(command, args, { env, encoding: "utf8" }), "connect --client ci\n");
  });

  it("leaves a path that only starts like the home folder", () => {
    assert.equal(entry("Copilot", linux, "/home/me2/porthole").command, "/home/me2/porthole");
  });

  it("follows the folders of Windows and macOS", () => {
    assert.equal(
      entry("Gemini CLI", windows, "c:\\users\\me\\a\\p.cmd").command,
      "${USERPROFILE}\\a\\p.cmd",
    );
    assert.equal(
      agent("Claude Desktop", windows).file,
      "D:\\Roaming\\Claude\\claude_desktop_config.json",
    );
    assert.equal(
      agent("Claude Desktop", { ...linux, platform: "darwin" }).file,
      "/home/me/Library/Application Support/Claude/claude_desktop_config.json",
    );
  });

  it("is known by its name or its command, and not by a folder that another server is given", () => {
    const servers = {
      viaNpx: { command: "npx", args: ["porthole@1", "connect"] },
      elsewhere: { command: "porthole", args: ["serve", "/data"] },
      other: { command: "/code/porthole/tool", args: ["connect", "/code/porthole"] },
      Porthole: { url: "x" },
      empty: null,
    };
    assert.deepEqual(portholeNames(servers), ["Porthole", "viaNpx"]);
  });
});
