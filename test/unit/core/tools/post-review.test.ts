import assert from "node:assert/strict";
import path from "node:path";
import { owner } from "../../../../src/core/access/client";
import { serve } from "../../../support/core";
import { makeFolder } from "../../../support/workspace";

const finding = (more) => ({ path: "a.ts", line: 1, severity: "error", message: "Wrong", ...more });

describe("post_review", () => {
  it("posts the comments whose lines exist, and says why not for each other one", async () => {
    const folder = makeFolder({ "a.ts": "one\ntwo\n", ".env": "a", "a.bin": Buffer.alloc(9) });
    const { host, call } = serve(folder);
    const comments = [
      { end_line: 2, suggestion: "three" },
      { line: 3 },
      { line: 2, end_line: 1 },
      { path: ".env" },
      { path: "gone.ts" },
      { path: "a.bin" },
    ].map(finding);
    assert.match(
      await call("post_review", { comments }),
      /^Posted 1 comment\.\nComment 2 .*has 2 lines.*\nComment 3 .*\nComment 4 .*denied.*\nComment 5 .*not exist.*\nComment 6 /,
    );
    const posted = finding({ path: path.join(folder, "a.ts"), endLine: 2, suggestion: "three" });
    assert.deepEqual(host.threads, [{ ...posted, client: owner("test"), replies: [] }]);
  });

  it("counts unsaved lines, and fails when nothing could be posted", async () => {
    const { host, call, fail } = serve(makeFolder({ "a.ts": "one\n" }));
    const input = { comments: [finding({ line: 2 })] };
    assert.match(await fail("post_review", input), /has 1 line/);
    host.type("a.ts", "one\ntwo\n");
    assert.equal(await call("post_review", input), "Posted 1 comment.");
  });
});

describe("Review comments in editor_context", () => {
  it("come with their replies, to their own client and the owner, unless denied", async () => {
    const { host, porthole, request } = serve(makeFolder({ "a.ts": "one\n" }));
    const as = async (id, tool, input = {}) =>
      (await porthole.callTool({ ...request, client: { id, name: "same" } }, tool, input))
        .content[0].text;
    assert.doesNotMatch(await as("owner", "editor_context"), /review/);
    await as("first", "post_review", { comments: [finding({ message: "Wrong\nhere" })] });
    host.threads[0].replies.push("Why?");
    const thread = "a.ts, line 1, error: Wrong\n    here\n  The user replied: Why?";
    assert.ok((await as("first", "editor_context")).endsWith(thread));
    assert.ok((await as("owner", "editor_context")).endsWith(thread));
    assert.doesNotMatch(await as("second", "editor_context"), /Wrong/);
    host.configure({ deny: ["a.ts"] });
    assert.doesNotMatch(await as("owner", "editor_context"), /a\.ts|Wrong/);
  });
});
