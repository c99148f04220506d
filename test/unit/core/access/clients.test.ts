import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { Clients } from "../../../../src/core/access/clients";
import { Policy } from "../../../../src/core/access/policy";
import { RateLimits } from "../../../../src/core/access/rate";
import { edits, idOf, snapshot, writable } from "../../../support/changes";
import { writeFiles } from "../../../support/workspace";

describe("named clients", () => {
  it("are known by a token that is stored only as a hash", async () => {
    const { porthole, host } = writable({});
    const token = await porthole.clients.add("CI", { rate: 5 });
    assert.deepEqual(porthole.clients.authenticate(token).grant, {
      connections: [],
      writes: false,
      rate: 5,
      quota: 64,
    });
    for (const wrong of [`${token}x`, "porthole_ci_", "porthole_../ci_x", ""])
      assert.equal(porthole.clients.authenticate(wrong), undefined);
    assert.ok(!JSON.stringify(snapshot(host.stateFolder)).includes(token.slice(-20)));
  });

  it("refuse a taken name and a wrong option, each with its cause", async () => {
    const { clients } = writable({}).porthole;
    await clients.add("a");
    const cases = [
      ["a", {}, /Revoke it first/],
      ["../b", {}, /cannot name a client/],
      ["owner", {}, /cannot name a client/],
      ["b", { tools: ["reed_file"] }, /no tool "reed_file".*read_file/],
      ["b", { allow: ["/etc"] }, /relative to the workspace/],
      ["b", { rate: NaN }, /Correct rate/],
      ["b", { expires: "soon" }, /such as 30d/],
    ];
    for (const [name, options, message] of cases)
      await assert.rejects(clients.add(name, options), message);
    await assert.rejects(clients.revoke("b"), /no client "b"/);
    assert.deepEqual(
      (await clients.list()).map(({ name }) => name),
      ["a"],
    );
  });

  it("lose access at once when another process revokes them, even if the name comes back", async () => {
    const { porthole, host, as } = writable({ a: "" });
    const { request, call } = await as("a");
    const told = new Promise((resolve) => porthole.clients.onRevoked(request.client, resolve));
    const elsewhere = new Clients(host.stateFolder, []);
    await elsewhere.revoke("a");
    await elsewhere.add("a");
    await assert.rejects(call("find_files"), /revoked/);
    await told;
  });

  it("expire", async () => {
    const { porthole, host } = writable({});
    const token = await porthole.clients.add("a", { expires: "1d" });
    const record = JSON.parse(readFileSync(`${host.stateFolder}/clients/a.json`, "utf8"));
    assert.equal(
      Math.round((Date.parse(record.expires) - Date.parse(record.created)) / 3_600_000),
      24,
    );
    writeFiles(host.stateFolder, {
      "clients/a.json": JSON.stringify({ ...record, expires: record.created }),
    });
    assert.equal(porthole.clients.authenticate(token), undefined);
    assert.throws(() => porthole.clients.identify("a"), /expired/);
  });

  it("see only their tools, and write only when granted that", async () => {
    const { porthole, as } = writable({});
    const names = async ({ request }) =>
      (await porthole.listTools(request)).map(({ name }) => name);
    const narrow = await as("narrow", { tools: ["read_file", "write_file"] });
    assert.deepEqual(await names(narrow), ["read_file"]);
    await assert.rejects(narrow.call("write_file", { path: "a", content: "" }), /not granted/);
    assert.ok((await names(await as("writer", { writes: true }))).includes("write_file"));
  });

  it("are granted a folder as spelt, and nothing like it", () => {
    const policy = new Policy([], ["docs", "./src/**", "*.md"]);
    const labels = ["docs/a", "src/a/b", "x/y.md", "secret/docs/a", "docs-old/a", "x/src/a"];
    assert.deepEqual(
      labels.filter((label) => policy.grants(label)),
      labels.slice(0, 3),
    );
  });

  it("cannot undo or see one another's changes, and keep to a quota", async () => {
    const { as, disk } = writable({ f: "one" });
    const [first, second] = [
      await as("first", { writes: true }),
      await as("second", { writes: true, quota: 0.001 }),
    ];
    const change = idOf(await first.call("edit_files", edits(["f", "one", "two"])));
    assert.match(await second.fail("undo_change", { change }), /no change/);
    await second.call("write_file", { path: "a", content: "x".repeat(600) });
    assert.match(
      await second.fail("write_file", { path: "b", content: "x".repeat(600) }),
      /storage quota/,
    );
    await second.call("undo_change");
    assert.deepEqual(disk(), { f: "two" });
  });

  it("hear of no file outside their grant", async () => {
    const { porthole, host, folder, as, request } = writable({});
    const heard = [];
    porthole.onListChanged((await as("a", { allow: ["mine"] })).request.client, (list) =>
      heard.push(list),
    );
    const ownerHeard = new Promise((resolve) => porthole.onListChanged(request.client, resolve));
    host.fileEvents.emit({ path: `${folder}/theirs/x`, type: "created" });
    await ownerHeard;
    assert.deepEqual(heard, []);
  });

  it("are told when to retry past their rate, while others go on", async () => {
    const { as } = writable({});
    const [greedy, other] = [await as("greedy", { rate: 2 }), await as("other", { rate: 2 })];
    for (let call = 0; call < 2; call++) await greedy.call("editor_context");
    await assert.rejects(greedy.call("editor_context"), /2 requests a minute\. Retry after \d+ s/);
    await other.call("editor_context");
  });

  it("get their requests back evenly", () => {
    let time = 0;
    const rates = new RateLimits(() => time);
    const take = () => rates.take({ id: "a", name: "a", grant: { rate: 2 } }, 1);
    [1, 2].forEach(take);
    assert.throws(take, { retryAfterSeconds: 30 });
    time = 30_001;
    take();
    assert.throws(take, { kind: "rate_limited" });
  });
});
