import assert from "node:assert/strict";
import { chmodSync, existsSync, lstatSync, statSync, symlinkSync } from "node:fs";
import fc from "fast-check";
import iconv from "iconv-lite";
import { edits, writable } from "../../../support/changes";
import { makeFolder, writeFiles } from "../../../support/workspace";

describe("changing files", () => {
  const cases = [
    ["keeps $& and $$ as typed", "a\n", ["a", "$& $$ $1"], "$& $$ $1\n"],
    ["matches CRLF with LF, and adds CRLF", "a\r\nb\r\nc", ["a\nb", "a\nx\ny"], "a\r\nx\r\ny\r\nc"],
    ["keeps mixed line ends", "a\r\nb\nc\rd\n", ["a\nb\nc\nd", "A\nb\nc\nD"], "A\r\nb\nc\rD\n"],
    ["keeps a BOM", "\xef\xbb\xbfa", ["a", "é"], "\xef\xbb\xbf\xc3\xa9"],
    ["keeps a legacy encoding", "K\xf6ln\n", ["Köln", "Köln €"], "K\xf6ln \x80\n"],
    ["replaces all when asked", "a a\na", ["a", "", true], " \n"],
  ];
  for (const [title, before, edit, after] of cases) {
    it(title, async () => {
      const { call, disk } = writable({ f: Buffer.from(before, "latin1") });
      await call("edit_files", edits(["f", ...edit]));
      assert.deepEqual(disk(), { f: after });
    });
  }

  it("changes no byte outside an edit, and undo restores every one", async () => {
    const { call, disk, folder } = writable({});
    const encoding = fc.constantFrom(
      ["utf-8"],
      ["utf-8", true],
      ["utf-16le", true],
      ["utf-16be", true],
      ["windows-1252"],
      ["shift_jis"],
    );
    const text = fc.array(fc.constantFrom("word ", "§", "\n", "\r\n", "\r", "\t", "$&"), {
      maxLength: 12,
    });
    await fc.assert(
      fc.asyncProperty(encoding, text, text, async ([name, addBOM], head, tail) => {
        const local = name === "shift_jis" ? "東京のテスト" : "Zürich café";
        const encoded = (word) =>
          iconv.encode(`${head.join("")}${word}${tail.join("")}`.replaceAll("§", local), name, {
            addBOM,
          });
        writeFiles(folder, { f: encoded("OLD") });
        await call("edit_files", edits(["f", "OLD", "new text"]));
        assert.equal(disk().f, encoded("new text").toString("latin1"));
        await call("undo_change");
        assert.equal(disk().f, encoded("OLD").toString("latin1"));
      }),
      { seed: 4, numRuns: 60 },
    );
  });

  it("refuses a whole batch for one bad edit, and says why", async () => {
    const files = {
      a: "one\n",
      b: "x\ny\nx\n",
      aaa: "aaa",
      latin: Buffer.from("K\xf6ln", "latin1"),
      bin: "\0\0\0",
      locked: "x",
      damaged: Buffer.concat([Buffer.from("ééé x"), Buffer.from([255])]),
    };
    const { fail, disk, folder } = writable(files);
    chmodSync(`${folder}/locked`, 0o444);
    const before = disk();
    const problems = [
      [["b", "x", "z"], /Edit 2: .*2 times.*lines 1, 3/],
      [["aaa", "aa", "z"], /2 times/],
      [["b", "q", "z"], /is not in "b"/],
      [["b", "y", "y"], /are the same/],
      [["nope", "y", "z"], /does not exist/],
      [["latin", "K", "東"], /windows-1252, which cannot hold "東"/],
      [["damaged", "x", "y"], /not valid utf-8/],
      [["bin", "x", "y"], /binary/],
      [["locked", "x", "y"], /read-only/],
      [[".env", "x", "y"], /denied/],
    ];
    for (const [edit, message] of problems)
      assert.match(await fail("edit_files", edits(["a", "one", "two"], edit)), message);
    assert.deepEqual(disk(), before);
  });

  it("applies edits in order, and only shows them in a dry run", async () => {
    const { call, disk } = writable({ a: "one\n" });
    const input = edits(["a", "one", "two"], ["./a", "two", "three"]);
    assert.match(await call("edit_files", { ...input, dry_run: true }), /- \tone\n\+1\tthree/);
    assert.deepEqual(disk(), { a: "one\n" });
    await call("edit_files", input);
    assert.deepEqual(disk(), { a: "three\n" });
  });

  it("keeps a file's mode through an edit, a move, a delete and its undo", async () => {
    const { call, folder } = writable({ a: "x" });
    chmodSync(`${folder}/a`, 0o751);
    await call("edit_files", edits(["a", "x", "y"]));
    await call("move_file", { from: "a", to: "d/b" });
    await call("delete_file", { path: "d/b" });
    await call("undo_change");
    assert.equal(statSync(`${folder}/d/b`).mode & 0o777, 0o751);
  });

  it("writes text and binary files, and replaces one only when told to", async () => {
    const { call, fail, disk } = writable({ old: Buffer.from("\xef\xbb\xbfa\r\nb\r\n", "latin1") });
    await call("write_file", { path: "d/e/bin", content: "AP8A", encoding: "base64" });
    await call("write_file", { path: "empty", content: "" });
    assert.match(await fail("write_file", { path: "old", content: "x" }), /exists.*overwrite/);
    assert.match(
      await fail("write_file", { path: "x", content: "a!b", encoding: "base64" }),
      /not valid base64/,
    );
    assert.match(
      await fail("write_file", { path: "old/x", content: "x" }),
      /part of its path is a file/,
    );
    assert.match(await fail("move_file", { from: "empty", to: "old" }), /exists/);
    assert.match(await fail("move_file", { from: "empty", to: "lib/" }), /names a folder/);
    assert.match(await fail("delete_file", { path: "d" }), /is a folder/);
    await call("write_file", { path: "old", content: "x\ny\nz\n", overwrite: true });
    assert.deepEqual(disk(), {
      "d/e/bin": "\0\xff\0",
      empty: "",
      old: "\xef\xbb\xbfx\r\ny\r\nz\r\n",
    });
  });

  it("edits through a link without replacing it, and creates nothing outside", async () => {
    const outside = makeFolder();
    const { call, fail, disk, folder } = writable({ a: "x" });
    symlinkSync("a", `${folder}/link`);
    symlinkSync(outside, `${folder}/out`);
    symlinkSync(`${outside}/new`, `${folder}/dangling`);
    await call("edit_files", edits(["link", "x", "y"]));
    assert.ok(lstatSync(`${folder}/link`).isSymbolicLink());
    assert.match(await fail("delete_file", { path: "link" }), /symbolic link/);
    for (const path of ["out/new", "dangling"])
      assert.match(await fail("write_file", { path, content: "x" }), /outside/);
    assert.equal(existsSync(`${outside}/new`), false);
    assert.equal(disk().a, "y");
  });

  it("changes unsaved text in the editor alone, and never discards it", async () => {
    const { call, fail, disk, host, folder } = writable({ a: "disk\n" });
    host.type("a", "typed\ndisk\n");
    assert.match(await call("edit_files", edits(["a", "disk", "agent"])), /not saved/);
    assert.equal(host.unsaved.get(`${folder}/a`), "typed\nagent\n");
    assert.match(await fail("delete_file", { path: "a" }), /unsaved edits/);
    assert.match(
      await fail("write_file", { path: "a", content: "", overwrite: true }),
      /unsaved edits/,
    );
    await call("undo_change");
    assert.equal(host.unsaved.get(`${folder}/a`), "typed\ndisk\n");
    assert.deepEqual(disk(), { a: "disk\n" });
  });

  it("takes back what it wrote when a later step fails", async () => {
    const { porthole, request, host, disk } = writable({ a: "1", b: "2", c: "3" });
    host.focus("b");
    host.type("c", "typed");
    host.editor.changes.move = () => Promise.reject(Object.assign(new Error(), { code: "EBUSY" }));
    const plan = async (draft) => {
      for (const name of ["a", "c"]) await draft.splice(name, [{ start: 0, end: 1, text: "x" }]);
      await draft.move("b", "new/b");
    };
    const applying = porthole.run(request, "test", undefined, (context) =>
      context.services.changes.apply(context, { title: "Batch", plan }),
    );
    await assert.rejects(applying, /locked.*Nothing was changed/);
    assert.deepEqual(disk(), { a: "1", b: "2", c: "3" });
    assert.deepEqual([...host.unsaved.values()], ["typed"]);
  });

  it("lists the problems that a change introduced, and no old ones", async () => {
    const { call, host, disk } = writable({ a: "bad\nfine\n" });
    host.editor.language.diagnostics = async ([path]) => {
      const lines = disk()
        .a.split("\n")
        .map((message, index) => ({ message, line: index + 1, severity: "error" }));
      return [
        {
          path,
          status: "fresh",
          problems: lines.filter(({ message }) => message.startsWith("bad")),
        },
      ];
    };
    assert.match(
      await call("edit_files", edits(["a", "bad", "badder\nbad"])),
      /1 new problem .*\na:1 error: badder$/,
    );
  });
});
