import assert from "node:assert/strict";
import { existsSync, rmSync, symlinkSync } from "node:fs";
import path from "node:path";
import iconv from "iconv-lite";
import { serve } from "../../../support/core";
import { commit, git, makeFolder, makeRepository, writeFiles } from "../../../support/workspace";

const titles = (text) => text.match(/^\S.* \(.*\)$/gm);

describe("git_changes", () => {
  it("shows edited, deleted, renamed, untracked and unsaved files, with line numbers", async () => {
    const folder = makeRepository({
      edited: "a\nb\n",
      gone: "x\n",
      old: "same\n",
      typed: "disk\n",
    });
    writeFiles(folder, { edited: "a\nB\n", "new dir/f": "n\n", bin: "\0\0" });
    rmSync(path.join(folder, "gone"));
    git(folder, "mv", "old", "moved");
    const { call, host } = serve(folder);
    host.type("typed", "typed\n");
    const text = await call("git_changes");
    assert.deepEqual(titles(text), [
      "bin (new, binary)",
      "edited (modified)",
      "gone (deleted)",
      "moved (renamed from old)",
      "new dir/f (new)",
      "typed (modified, unsaved)",
    ]);
    assert.ok(text.includes("@@ -1,2 +1,2 @@\n 1\ta\n- \tb\n+2\tB"));
    assert.ok(text.includes("+1\ttyped"));
    assert.deepEqual(titles(await call("git_changes", { target: "staged" })), [
      "moved (renamed from old)",
    ]);
    assert.deepEqual(titles(await call("git_changes", { path: "gone" })), ["gone (deleted)"]);
  });

  it("works before the first commit, and from a subfolder", async () => {
    const folder = makeFolder({ "sub/a": "1\n", "sub/b": "2\n", outside: "3\n" });
    git(folder, "init");
    git(folder, "add", "sub/a", "outside");
    const { call } = serve(path.join(folder, "sub"));
    assert.deepEqual(titles(await call("git_changes")), ["a (new)", "b (new)"]);
    commit(folder);
    assert.deepEqual(titles(await call("git_changes", { target: "HEAD" })), ["a (new)", "b (new)"]);
  });

  it("compares a commit, a range, and a branch against its merge base", async () => {
    const folder = makeRepository({ base: "0\n" });
    git(folder, "switch", "-c", "feature");
    const first = commit(folder, { one: "1\n" });
    commit(folder, { two: "2\n" });
    git(folder, "switch", "main");
    commit(folder, { later: "3\n" });
    const changed = async (target) => titles(await serve(folder).call("git_changes", { target }));
    const feature = ["one (new)", "two (new)"];
    assert.deepEqual(await changed(first), ["one (new)"]);
    assert.deepEqual(await changed("main..feature"), ["later (deleted)", ...feature]);
    for (const target of ["feature", "main...feature"])
      assert.deepEqual(await changed(target), feature);
    git(folder, "switch", "feature");
    for (const target of ["feature", "main"]) assert.deepEqual(await changed(target), feature);
  });

  it("shows a file in the middle of a merge conflict", async () => {
    const folder = makeRepository({ a: "0\n" });
    git(folder, "switch", "-c", "other");
    commit(folder, { a: "theirs\n" });
    git(folder, "switch", "main");
    commit(folder, { a: "ours\n" });
    assert.throws(() => git(folder, "merge", "other"));
    assert.match(await serve(folder).call("git_changes"), /\+1\t<{7} HEAD\n 2\tours\n/);
  });

  it("diffs text in other encodings, and says when only line ends differ", async () => {
    const wide = (text) => iconv.encode(text, "utf-16le", { addBOM: true });
    const folder = makeRepository({ a: wide("Zoe\n"), b: "x\n" });
    writeFiles(folder, { a: wide("Zoë\n"), b: "x\r\n" });
    assert.match(
      await serve(folder).call("git_changes"),
      /\+1\tZoë\n\nb \(modified, only line ends differ\)/,
    );
  });

  it("withholds a denied file under either of its names, and behind a link", async () => {
    const folder = makeRepository({ ".env": "MARKER\n".repeat(9), "a.pem": "MARKER\n" });
    git(folder, "mv", ".env", "notes.txt");
    writeFiles(folder, { "a.pem": "MARKER 2\n" });
    symlinkSync("a.pem", path.join(folder, "link"));
    const { call } = serve(folder);
    assert.match(await call("git_changes"), /withholds 2 changed files/);
    for (const input of [{}, { target: "staged" }, { target: "HEAD" }, { path: "notes.txt" }]) {
      assert.doesNotMatch(await call("git_changes", input), /MARKER|\.env|pem/);
    }
  });

  it("runs no program that the repository configures", async () => {
    const folder = makeRepository({ ".gitattributes": "* filter=x diff=x\n", a: "1\n" });
    const trace = path.join(folder, "..", "ran");
    for (const key of ["core.fsmonitor", "filter.x.clean", "diff.x.textconv", "diff.external"]) {
      git(folder, "config", key, `touch ${trace}; cat`);
    }
    writeFiles(folder, { a: "2\n" });
    assert.match(await serve(folder).call("git_changes"), /\+1\t2/);
    assert.equal(existsSync(trace), false);
    git(folder, "status");
    assert.equal(existsSync(trace), true);
  });

  it("takes no target for an option or a file", async () => {
    const folder = makeRepository({ ".env": "MARKER" });
    for (const target of ["--output=made", "HEAD..--output=made", "HEAD:.env", "nope"]) {
      assert.match(await serve(folder).fail("git_changes", { target }), /knows no commit/);
    }
    assert.equal(existsSync(path.join(folder, "made")), false);
  });

  it("says when there is no repository, and is not listed in an untrusted workspace", async () => {
    const { fail, host, porthole, request } = serve(makeFolder());
    assert.match(await fail("git_changes"), /not in a git repository/);
    host.isTrusted = false;
    await assert.rejects(porthole.callTool(request, "git_changes", {}), /untrusted/);
  });

  it("pages through many files and one huge rewrite without losing a line", async () => {
    const lines = (word) =>
      Array.from({ length: 5000 }, (_, index) => `${word} ${index}\n`).join("");
    const folder = makeRepository({ m: lines("old") });
    writeFiles(folder, { a: "first\n", m: lines("new"), z: "last\n" });
    const text = (await serve(folder).pages("git_changes")).join("\n");
    assert.equal(text.match(/^[+-] *\d*\t/gm).length, 10_002);
  });
});
