import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import path from "node:path";
import { greet, inLibrary } from "../support/prompts";
import { makeFolder, writeFiles } from "../support/workspace";

describe("porthole prompt", () => {
  function project(files) {
    const cwd = makeFolder(inLibrary(files));
    const env = { ...process.env, PORTHOLE_HOME: makeFolder() };
    const run = (...args) => {
      const { stdout, stderr, status } = spawnSync(
        process.execPath,
        [path.resolve("dist/cli.js"), "prompt", ...args],
        { cwd, env, encoding: "utf8" },
      );
      return `${stdout}${stderr}exit ${status}`;
    };
    return { cwd, run };
  }

  it("passes the built-in prompts' own cases", () => {
    assert.match(
      project({}).run("test"),
      /^ok +code_review.*^ok +data_analysis.*^4 passed, 0 failed\nexit 0/ms,
    );
  });

  it("fails on a failed case or a broken file, and shows the rendered text", () => {
    const tests =
      "tests:\n  - {arguments: {selection: Ann}, contains: Hello Ann}\n  - {name: strict, contains: Bye, not_contains: Hello, max_tokens: 0}";
    const output = project({
      "a.md": `---\n${tests}\n---\nHello {{ selection }}`,
      "b.md": "{{ x }}",
    }).run("test", "a", "b");
    assert.match(output, /ok +a: case 1\nFAIL +a: strict \(\.porthole\/prompts\/a\.md:4\)/);
    assert.match(
      output,
      /not contain "Bye".*contains "Hello".*over max_tokens 0.*\| Hello\nFAIL +b .*1 passed, 2 failed\nexit 1/s,
    );
  });

  it("lists, renders, saves, compares, serves and analyses", () => {
    const { run, cwd } = project({ "greet.md": greet });
    assert.match(run("list"), /^greet +workspace +Greets$/m);
    assert.match(run("save", "greet", "1.0", "--note", "First"), /^Saved/);
    writeFiles(cwd, inLibrary({ "greet.md": greet.replace("Greet {{", "Hail {{") }));
    assert.match(run("diff", "greet", "1.0"), /^- +\tGreet.*\n\+10\tHail/m);
    assert.equal(run("render", "greet", "who=a=b"), "Hail a=b in a warm way.\nexit 0");
    run("use", "greet", "1.0");
    assert.match(run("versions", "greet"), /^ {2}working\n\* 1\.0 +20\S+ +First/);
    for (const who of ["A", "Bob"]) assert.match(run("render", "greet", `who=${who}`), /^Greet /);
    assert.match(
      run("analyze", "greet"),
      /o200k_base.*- working: 1 time.*- 1\.0: 2 times, 23 characters on average/s,
    );
    assert.match(run("render", "greet"), /Missing: who\.\nexit 1/);
  });
});
