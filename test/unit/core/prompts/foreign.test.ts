import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { library } from "../../../support/prompts";

describe("VS Code's prompt files", () => {
  const text =
    "---\nname: Explain\nagent: ask\ntools: ['search']\n---\n${input:topic:A topic} ${selection} ${file} ${fileBasename} ${other} {{ x }} ${input:topic}";
  const open = () =>
    library(
      {},
      { ".github/prompts/explain.prompt.md": text, ".github/prompts/notes.md": "", "d/a.ts": "" },
    );

  it("are filled from inputs and the editor, and are not Liquid", async () => {
    const { prompt, host, list } = open();
    host.focus("d/a.ts", [{ startLine: 1, endLine: 1, text: "${file}" }]);
    assert.equal(
      await prompt("explain", { topic: "$& ${selection}" }),
      "$& ${selection} ${file} d/a.ts a.ts ${other} {{ x }} $& ${selection}",
    );
    const { explain, notes } = await list();
    assert.deepEqual(
      [explain.origin, explain.arguments[0], notes],
      ["copilot", { name: "topic", required: true, description: "A topic" }, undefined],
    );
  });

  it("take the selection and the file as arguments where there are none", async () => {
    const { prompt } = open();
    await assert.rejects(prompt("explain", { topic: "t" }), { argument: "selection" });
    assert.match(
      await prompt("explain", { topic: "t", selection: "s", file: "f/g" }),
      /^t s f\/g g /,
    );
  });
});

describe("Claude Code's commands", () => {
  const cases = [
    ["Fix $ARGUMENTS {{ x }}", { arguments: '"a b" $1' }, 'Fix "a b" $1 {{ x }}'],
    ["$1 then $2", { arguments: '"a b" c' }, "a b then c"],
    ["$0 then $1, $ARGUMENTS[1]", { arguments: "a b" }, "a then b, b"],
    ["$1 and $ARGUMENTS", { arg1: "a" }, "a and a"],
    [
      "$1 costs $100, $1.50 or \\$1 in $HOME; $2",
      { arguments: "a" },
      "a costs $100, $1.50 or $1 in $HOME; $2",
    ],
    [
      "---\narguments: [issue, branch]\n---\n$issue on $branch",
      { arguments: "7 main" },
      "7 on main",
    ],
    ["No placeholder", { arguments: "a" }, "No placeholder\n\nARGUMENTS: a"],
  ];
  for (const [text, values, expected] of cases) {
    it(`fill ${JSON.stringify(text)}`, async () => {
      assert.equal(
        await library({}, { ".claude/commands/c.md": text }).prompt("c", values),
        expected,
      );
    });
  }

  it("keep a shell line as text, and need no valid YAML", async () => {
    const text = "---\ndescription: Status: all\nargument-hint: [a] [b]\n---\n!`touch ran`";
    const { prompt, list, folder } = library({}, { ".claude/commands/git/status.md": text });
    assert.equal(await prompt("git:status"), "!`touch ran`");
    assert.equal(existsSync(`${folder}/ran`) || existsSync("ran"), false);
    const { description, arguments: declared } = (await list())["git:status"];
    assert.deepEqual([description, declared[0].description], ["Status: all", "[a] [b]"]);
  });
});
