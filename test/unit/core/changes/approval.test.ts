import assert from "node:assert/strict";
import { narrowSettings, parseSettings } from "../../../../src/core/settings";
import { edits, writable } from "../../../support/changes";
import { writeFiles } from "../../../support/workspace";

describe("approval", () => {
  const asking = () => writable({ a: "one" }, { writes: "ask" });
  const edit = edits(["a", "one", "two"]);

  it("shows the user both texts, and applies on their word", async () => {
    const { call, disk, host } = asking();
    await call("edit_files", edit);
    assert.deepEqual(host.questions[0].files, [
      { label: "a", status: "edited", from: undefined, before: "one", after: "two" },
    ]);
    assert.deepEqual(disk(), { a: "two" });
  });

  it("tells a rejection, with its reason, from no answer", async () => {
    const { fail, disk, host } = asking();
    host.answer = () => ({ kind: "reject", reason: "Keep it short" });
    assert.match(await fail("edit_files", edit), /rejected.*Keep it short/);
    host.answer = () => ({ kind: "no answer" });
    assert.match(await fail("edit_files", edit), /no answer.*not a refusal/);
    assert.deepEqual(disk(), { a: "one" });
  });

  it("stops asking about the allowed client alone, and never about guarded files", async () => {
    const { call, host, porthole, request } = asking();
    host.answer = () => ({ kind: "allow" });
    for (const path of ["b", "c"]) await call("write_file", { path, content: "" });
    assert.equal(host.questions.length, 1);
    await porthole.callTool(
      { ...request, client: { ...request.client, name: "other" } },
      "delete_file",
      { path: "b" },
    );
    await call("write_file", { path: ".VSCode/tasks.json", content: "" });
    await call("move_file", { from: "c", to: "d/.mcp.json" });
    assert.deepEqual(
      host.questions.map((question) => Boolean(question.warning)),
      [false, false, true, true],
    );
  });

  it("applies nothing when the file changed, on disk or in the editor, while it asked", async () => {
    for (const meddle of [
      ({ folder }) => writeFiles(folder, { a: "one!" }),
      ({ host }) => host.type("a", "one!"),
    ]) {
      const core = asking();
      core.host.answer = () => (meddle(core), { kind: "apply" });
      assert.match(await core.fail("edit_files", edit), /changed in the meantime/);
      assert.match(await core.call("read_file", { path: "a" }), /one!/);
      assert.doesNotMatch(core.disk().a, /two/);
    }
  });

  it("withdraws the question when the call is cancelled", async () => {
    const { porthole, request, host, disk } = asking();
    const controller = new AbortController();
    let withdrawn;
    host.answer = (_question, signal) => (
      controller.abort(),
      (withdrawn = signal.aborted),
      { kind: "apply" }
    );
    const result = await porthole.callTool(
      { ...request, signal: controller.signal },
      "edit_files",
      edit,
    );
    assert.deepEqual([withdrawn, result.isError, disk()], [true, true, { a: "one" }]);
  });

  for (const writes of ["ask", "allow"]) {
    it(`orders writes to one file and loses none, with ${writes}`, async () => {
      const { call, disk } = writable({ a: "END" }, { writes });
      await Promise.all(
        [..."0123456789"].map((digit) => call("edit_files", edits(["a", "END", `${digit}END`]))),
      );
      assert.equal([...disk().a].sort().join(""), "0123456789DEN");
    });
  }

  it("has no write tools when writes are off or the workspace is untrusted", async () => {
    const { call, host } = writable({ a: "one" }, { writes: "off" });
    await assert.rejects(call("edit_files", edit), /porthole\.writes/);
    host.configure({ writes: "allow" });
    host.isTrusted = false;
    await assert.rejects(call("edit_files", edit), /untrusted/);
  });

  it("lets a workspace be stricter than the user, never looser", () => {
    const merged = (user, workspace) =>
      narrowSettings(parseSettings({ writes: user }), { writes: workspace }).writes;
    assert.deepEqual(
      [merged("ask", "allow"), merged("allow", "off"), merged("allow", undefined)],
      ["ask", "off", "allow"],
    );
  });
});
