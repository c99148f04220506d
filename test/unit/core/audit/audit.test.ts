import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { AuditLog, auditFile } from "../../../../src/core/audit/log";
import { usageReport } from "../../../../src/core/audit/usage";
import { writable } from "../../../support/changes";
import { makeFolder } from "../../../support/workspace";

describe("the audit log", () => {
  const entries = ({ porthole, host }) => {
    porthole.flushAudit();
    return readFileSync(auditFile(host.stateFolder), "utf8")
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
  };

  it("records each request's client, target, outcome, time and size", async () => {
    const core = writable({ a: "text" });
    const text = await (await core.as("ci")).call("read_file", { path: "a" });
    await core.fail("read_file", { path: ".env" });
    const [{ time, milliseconds, bytes, ...first }, second] = entries(core);
    assert.deepEqual(first, {
      version: 1,
      client: "ci",
      method: "tools/call",
      target: "read_file",
      subject: "a",
      file: `${core.folder}/a`,
      outcome: "ok",
    });
    assert.ok(Date.parse(time) > 0 && milliseconds >= 0 && bytes >= text.length);
    assert.deepEqual([second.client, second.program, second.outcome], ["owner", "test", "denied"]);
  });

  it("keeps no contents, queries, passwords or tokens", async () => {
    const core = writable({});
    const token = await core.porthole.clients.add("a");
    await core.call("write_file", { path: "a", content: "SECRET" });
    await core.call("search_text", { query: "SECRET" });
    await core.fail("profile_data", { source: "postgres://me:SECRET@db/shop?password=SECRET" });
    await assert.rejects(core.porthole.readResource(core.request, `x://${token}`));
    const kept = JSON.stringify([entries(core), core.host.lines]);
    assert.match(kept, /postgres:\/\/me:\*\*\*@db/);
    assert.ok(!kept.includes("SECRET") && !kept.includes(token));
  });

  it("rotates, and keeps five files", async () => {
    const stateFolder = makeFolder();
    const log = new AuditLog({ stateFolder }, 1);
    for (let index = 1; index <= 8; index++) {
      log.add({
        client: { name: "a" },
        method: `m${index}`,
        outcome: "ok",
        milliseconds: 1,
        bytes: 0,
      });
      log.flush();
    }
    assert.equal(readdirSync(`${stateFolder}/audit`).length, 5);
    assert.deepEqual((await usageReport(stateFolder)).match(/m\d/g), [
      "m4",
      "m5",
      "m6",
      "m7",
      "m8",
    ]);
  });

  it("gives a report of calls, errors and most-read files, with a flood counted on few lines", async () => {
    const core = writable({ a: "1", b: "2" });
    const { call, fail } = await core.as("ci", { rate: 4 });
    for (const path of "bab") await call("read_file", { path });
    await fail("read_file", { path: "c" });
    await Promise.allSettled(Array.from({ length: 50 }, () => call("read_file", { path: "a" })));
    await core.call("find_files");
    assert.ok(entries(core).length < 10);
    const report = await usageReport(core.host.stateFolder, "ci");
    assert.match(
      report,
      /past the rate\)` +\| 50 +\| 50 .*`read_file` +\| 4 +\| 1 +\| [\d.]+ ms.*\/b`: 2 reads\n.*\/a`: 1 read$/s,
    );
    assert.doesNotMatch(report, /find_files/);
  });

  it("serves on, and says so once, when it cannot write", async () => {
    const core = writable({ a: "" });
    core.host.stateFolder = `${core.folder}/a/state`;
    for (let round = 0; round < 2; round++) {
      await core.call("find_files");
      core.porthole.flushAudit();
    }
    assert.equal(core.host.lines.filter((line) => /not being recorded/.test(line)).length, 1);
  });
});
