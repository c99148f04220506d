import assert from "node:assert/strict";
import { readdirSync, renameSync, rmSync, statSync } from "node:fs";
import { Porthole } from "../../../../src/core/porthole";
import { edits, idOf, writable } from "../../../support/changes";
import { writeFiles } from "../../../support/workspace";

describe("history", () => {
  const read = async ({ porthole, request }, id = "") =>
    JSON.parse((await porthole.readResource(request, `porthole://changes/${id}`)).text);

  it("undoes one change after another after a restart, deleted files and new folders too", async () => {
    const { call, disk, host, request, folder } = writable({ a: "one", b: "\0\0bytes" });
    await call("edit_files", edits(["a", "one", "two"]));
    await call("move_file", { from: "a", to: "x/y/a" });
    await call("delete_file", { path: "b" });
    await call("write_file", { path: "c", content: "new" });
    const restarted = new Porthole(host);
    const results = [];
    for (let step = 0; step < 5; step++)
      results.push(await restarted.callTool(request, "undo_change", {}));
    assert.deepEqual(
      results.map((result) => result.isError ?? false),
      [false, false, false, false, true],
    );
    assert.deepEqual(disk(), { a: "one", b: "\0\0bytes" });
    assert.deepEqual(readdirSync(folder), ["a", "b"]);
    assert.equal(statSync(host.stateFolder).mode & 0o077, 0);
  });

  it("refuses to overwrite later work, and can redo", async () => {
    const { call, fail, disk, folder, host } = writable({ a: "one" });
    const change = idOf(await call("edit_files", edits(["a", "one", "two"])));
    writeFiles(folder, { a: "two, and mine" });
    assert.match(await fail("undo_change"), /"a" has changed since/);
    writeFiles(folder, { a: "two" });
    host.type("a", "two, typed");
    assert.match(await fail("undo_change"), /unsaved edits/);
    host.unsaved.clear();
    const undo = idOf(await call("undo_change"));
    assert.match(await fail("undo_change", { change }), /already undone/);
    await call("undo_change", { change: undo });
    assert.deepEqual(disk(), { a: "two" });
    assert.match(await fail("undo_change", { change: "../x" }), /no change/);
  });

  it("serves each change with its client, time and earlier contents", async () => {
    const core = writable({ a: "one" });
    let updates = 0;
    await core.porthole.subscribe(core.request, "porthole://changes", () => updates++);
    const id = idOf(await core.call("delete_file", { path: "a" }));
    const [{ time, ...listed }] = await read(core);
    assert.ok(Date.parse(time) <= Date.now());
    assert.deepEqual(listed, {
      id,
      title: "Delete a",
      client: core.request.client,
      undone: false,
      files: [{ label: "a", status: "deleted" }],
    });
    assert.deepEqual((await read(core, id)).files[0].before, { text: "one" });
    assert.equal(updates, 1);
  });

  it("hides a change from other clients, other workspaces, and once its file is denied", async () => {
    const core = writable({ a: "one" });
    const id = idOf(await core.call("delete_file", { path: "a" }));
    const elsewhere = writable({});
    elsewhere.host.stateFolder = core.host.stateFolder;
    assert.deepEqual(await read({ ...elsewhere, porthole: new Porthole(elsewhere.host) }), []);
    assert.deepEqual(
      await read({ ...core, request: { ...core.request, client: { id: "other", name: "test" } } }),
      [],
    );
    core.host.configure({ deny: ["a"] });
    await assert.rejects(read(core, id), /no change/);
  });

  it("drops changes past their age, and survives a damaged one", async () => {
    const core = writable({ a: "", b: "", c: "", d: "x" });
    const ids = [];
    for (const path of "abd") ids.push(idOf(await core.call("delete_file", { path })));
    const applied = `${core.host.stateFolder}/changes/applied`;
    renameSync(
      `${applied}/${ids[0]}`,
      `${applied}/${(Date.now() - 31 * 86_400_000).toString(36)}-0000`,
    );
    writeFiles(applied, { [`${ids[1]}/record.json`]: "{" });
    rmSync(`${applied}/${ids[2]}/0.before`);
    const porthole = new Porthole(core.host);
    await porthole.callTool(core.request, "delete_file", { path: "c" });
    assert.deepEqual(
      (await read({ ...core, porthole })).map((change) => change.title),
      ["Delete c", "Delete d"],
    );
    assert.equal(readdirSync(applied).length, 3);
    assert.match(await core.fail("undo_change", { change: ids[2] }), /damaged/);
  });

  it("is closed to agents where the workspace holds the state folder", async () => {
    const { host, folder, request } = writable({ "state/x": "MARKER" });
    host.stateFolder = `${folder}/state`;
    const { content } = await new Porthole(host).callTool(request, "read_file", {
      path: "state/x",
    });
    assert.match(content[0].text, /Porthole's own state/);
  });
});
