import assert from "node:assert/strict";
import { countTokens } from "gpt-tokenizer/encoding/o200k_base";
import { serve } from "../../../support/core";
import { makeFolder, makeRepository, writeFiles } from "../../../support/workspace";

describe("code_review", () => {
  it("picks the selection, else the changes, else the active file", async () => {
    const { prompt, host } = serve(makeRepository({ "a.ts": "one\ntwo\n", "b.ts": "" }));
    await assert.rejects(prompt("code_review"), { kind: "needs_input" });
    host.focus("a.ts");
    assert.match(await prompt("code_review"), /^Review a\.ts\..*```ts\n1\tone\n2\ttwo\n```/s);
    host.type("b.ts", "typed\n");
    assert.match(await prompt("code_review"), /^Review the uncommitted changes.*\+1\ttyped/s);
    host.focus("a.ts", [{ startLine: 2, endLine: 2, text: "two" }]);
    assert.match(
      await prompt("code_review"),
      /^Review the selection in a\.ts.*typescript\n2\ttwo\n```/s,
    );
  });

  it("takes a range of lines, a commit, or one file's changes", async () => {
    const folder = makeRepository({ "a.ts": "one\ntwo\nthree\n" });
    writeFiles(folder, { b: "bee\n", c: "sea\n" });
    const review = (target) => serve(folder).prompt("code_review", { target });
    assert.match(await review("a.ts:2-3"), /```ts\n2\ttwo\n3\tthree\n```/);
    assert.match(await review("HEAD"), /^Review commit .*\+3\tthree/s);
    assert.deepEqual((await review("changes:b")).match(/^### .*/gm), ["### b (new)"]);
    await assert.rejects(review("nope"), /not a file, a commit or a branch/);
    await assert.rejects(review("a.ts:9-12"), /no such lines/);
    await assert.rejects(review(".env"), { kind: "denied" });
  });

  it("keeps backticks and template marks as typed", async () => {
    const code = "const a = `${b}`; ```` {{ review.subject }} {% raw %} $& <|endoftext|>";
    const text = await serve(makeFolder()).prompt("code_review", {
      code,
      language: "js",
      focus: "{{ code }}",
    });
    assert.ok(text.includes(`\`\`\`\`\`js\n1\t${code}\n\`\`\`\`\``));
    assert.ok(text.includes("Focus on: {{ code }}"));
  });

  it("stays within the token limit, and lists what it left out", async () => {
    const long = Array.from(
      { length: 9000 },
      (_, index) => `const 変数${index} = ${index};\n`,
    ).join("");
    const folder = makeRepository({ a: "" });
    writeFiles(folder, { "big.ts": long, "small.ts": "kept\n" });
    const { prompt } = serve(folder);
    const file = await prompt("code_review", { target: "big.ts" });
    const next = Number(/call read_file with start_line (\d+)/.exec(file)[1]);
    assert.ok(file.includes(`\n${next - 1}\tconst`) && !file.includes(`\n${next}\tconst`));
    const changes = await prompt("code_review");
    assert.match(changes, /\+1\tkept.*Left out.*big\.ts \(new\): call git_changes/s);
    for (const text of [file, changes]) assert.ok(countTokens(text) <= 24_000);
    await assert.rejects(prompt("code_review", { code: "a", focus: long }), { kind: "limit" });
  });

  it("is listed and rendered by get_prompt too", async () => {
    const { call, fail, prompt } = serve(makeFolder());
    assert.match(await call("get_prompt"), /^code_review \(built-in\): .*^data_analysis /ms);
    const input = { name: "code_review", arguments: [{ name: "code", value: "a()" }] };
    assert.equal(await call("get_prompt", input), await prompt("code_review", { code: "a()" }));
    assert.match(await fail("get_prompt", { name: "nope" }), /The prompts are code_review/);
    await assert.rejects(prompt("code_review", { file: "a" }), /Unknown: "file". Valid: target/);
  });

  it("completes its target", async () => {
    const { porthole, request } = serve(makeRepository({ "src/main.ts": "" }));
    const query = { of: { prompt: "code_review" }, argument: "target", value: "ma" };
    assert.deepEqual((await porthole.complete(request, query)).values, ["main", "src/main.ts"]);
  });
});
