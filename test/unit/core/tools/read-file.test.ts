import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import fc from "fast-check";
import iconv from "iconv-lite";
import { serve } from "../../../support/core";
import { makeFolder, writeFiles } from "../../../support/workspace";

describe("read_file", () => {
  const read = (content, input = {}) =>
    serve(makeFolder({ f: content })).call("read_file", { path: "f", ...input });

  it("numbers a range of lines, whatever ends them", async () => {
    assert.equal(await read("a\r\nb\rc\nd"), "f (lines 1-4 of 4)\n1\ta\n2\tb\n3\tc\n4\td");
    assert.equal(await read("a\nb\nc\n", { start_line: 2, end_line: 2 }), "f (line 2)\n2\tb");
  });

  const encodings = [
    ["utf-8", "José €", true],
    ["utf-16le", "José 東京", true],
    ["utf-16be", "José 東京", true],
    ["utf-32le", "José 😀", true],
    ["utf-16le", "name, José"],
    ["utf-16be", "name, José"],
    ["windows-1252", "café £5 “Köln” €"],
    ["windows-1251", "имя, город, Москва"],
    ["shift_jis", "名前,都市,田中,東京"],
    ["gbk", "姓名,城市,张三,北京"],
  ];
  for (const [encoding, text, addBOM] of encodings) {
    it(`decodes ${encoding}${addBOM ? " with a BOM" : ", and says that it guessed"}`, async () => {
      const [heading, line] = (await read(iconv.encode(`${text}\n`, encoding, { addBOM }))).split(
        "\n",
      );
      assert.equal(line, `1\t${text}`);
      assert.equal(heading.includes("a guess"), !addBOM);
    });
  }

  it("keeps UTF-8 with one damaged byte as UTF-8", async () => {
    const bytes = Buffer.concat([Buffer.from("Zoë Köln José "), Buffer.from([0xff])]);
    assert.match(await read(bytes), /damaged bytes.*\n1\tZoë Köln José \ufffd/);
  });

  it("says that a file is empty or binary", async () => {
    assert.equal(await read(""), "f is empty.");
    assert.match(await read(Buffer.from([1, 0, 2, 0, 0, 0])), /binary file .*6 bytes/);
  });

  it("returns an image as an image", async () => {
    const bytes = readFileSync("media/icon.png");
    const { porthole, request } = serve(makeFolder({ "a.png": bytes }));
    const { content } = await porthole.callTool(request, "read_file", { path: "a.png" });
    assert.deepEqual(content[1], {
      type: "image",
      mimeType: "image/png",
      data: bytes.toString("base64"),
    });
  });

  it("prefers unsaved text, even when the file is gone", async () => {
    const { call, host } = serve(makeFolder({ a: "disk" }));
    for (const name of ["a", "gone"]) {
      host.type(name, "typed");
      assert.equal(
        await call("read_file", { path: name }),
        `${name} (line 1 of 1, unsaved)\n1\ttyped`,
      );
    }
  });

  it("reads a range far into a huge file, whose first accent comes late", async () => {
    const lines = Array.from({ length: 900_000 }, (_, index) => `row ${index + 1}`);
    const text = await read(iconv.encode(`${lines.join("\r\n")}\r\nKöln €`, "windows-1252"), {
      start_line: 900_000,
    });
    assert.match(text, /of 900001, read as windows-1252.*\n900000\trow 900000\n900001\tKöln €$/);
  });

  it("gives every character once across pages, however long the lines", async () => {
    const folder = makeFolder();
    const { pages } = serve(folder);
    const line = fc.tuple(fc.constantFrom("a", "😀", "é "), fc.oneof(fc.nat(80), fc.nat(40_000)));
    await fc.assert(
      fc.asyncProperty(fc.array(line, { minLength: 1, maxLength: 8 }), async (shapes) => {
        const lines = shapes.map(([unit, times]) => unit.repeat(times));
        writeFiles(folder, { f: `${lines.join("\n")}\n` });
        const seen = [];
        for (const page of await pages("read_file", { path: "f" })) {
          assert.ok(page.isWellFormed());
          for (const [, number, text] of page.matchAll(/^(\d+)\t(.*)$/gm))
            seen[number - 1] = (seen[number - 1] ?? "") + text;
        }
        assert.deepEqual(seen, lines);
      }),
      { seed: 2, numRuns: 40 },
    );
  });

  it("names what is wrong with a path or a range", async () => {
    const folder = makeFolder({ "d/a": "one\n" });
    execFileSync("mkfifo", [`${folder}/pipe`]);
    const { fail } = serve(folder);
    const cases = [
      [{ path: "nope" }, /does not exist.*find_files/],
      [{ path: "d" }, /is a folder/],
      [{ path: "pipe" }, /pipe, socket or device/],
      [{ path: "a\0" }, /NUL/],
      [{ path: "x".repeat(5000) }, /too long/],
      [{ path: "d/a", start_line: 5 }, /has 1 line/],
      [{ path: "d/a", start_line: 3, end_line: 2 }, /comes before/],
    ];
    for (const [input, message] of cases) assert.match(await fail("read_file", input), message);
  });
});
