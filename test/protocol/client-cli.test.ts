import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import path from "node:path";
import { Clients } from "../../src/core/access/clients";
import { makeFolder } from "../support/workspace";

describe("porthole client", () => {
  it("adds, lists, reports on and revokes", () => {
    const [cwd, home] = [makeFolder({ a: "" }), makeFolder()];
    const options = { cwd, env: { ...process.env, PORTHOLE_HOME: home }, encoding: "utf8" };
    const run = (line) =>
      spawnSync(process.execPath, [path.resolve("dist/cli.js"), ...line.split(" ")], options);
    const clients = new Clients(home, []);

    const { stdout } = run(
      "client add ci --allow src,*.{js,ts} --allow *.md --tools read_file,edit_files --writes --rate 60 --expires 30d",
    );
    assert.match(stdout, /^\S+\n$/);
    assert.equal(clients.authenticate(stdout.trim()).name, "ci");
    assert.match(
      run("client list").stdout,
      /^ci {2}paths: src, \*\.\{js,ts\}, \*\.md; tools: read_file, edit_files; writes up to 64 MiB; 60 a minute; expires 20/,
    );
    run('call read_file {"path":"a"}');
    assert.match(run("client usage").stdout, /owner \(porthole call\).*`read_file` +\| 1 /s);
    run("client revoke ci");
    assert.equal(clients.authenticate(stdout.trim()), undefined);
    assert.equal(run("client revoke ci").status, 1);
  });
});
