import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { listVersions, saveVersion, useVersion } from "../../../../src/core/prompts/versions";
import { library } from "../../../support/prompts";
import { commit, git } from "../../../support/workspace";

function versioned(files) {
  const core = library(files);
  return {
    ...core,
    save: (version, name = "a") =>
      core.run(async (context, prompts) =>
        saveVersion(
          context,
          await prompts.find(context, `${name}@working`),
          version,
          `note ${version}`,
        ),
      ),
    use: (version) =>
      core.run(async (context, prompts) =>
        useVersion(context, await prompts.findFile(context, "a"), version),
      ),
    versions: () =>
      core.run(async (context, prompts) =>
        listVersions(context, await prompts.findFile(context, "a")),
      ),
  };
}

describe("prompt versions", () => {
  it("never change, though the file and its parts do", async () => {
    const { save, write, prompt } = versioned({
      "a.md": 'one {% include "p" %}\n',
      "parts/p.md": "old",
    });
    await save("V1");
    write({ "a.md": 'two {% include "p" %}', "parts/p.md": "new" });
    assert.deepEqual([await prompt("a"), await prompt("a@V1")], ["two new", "one old"]);
    await assert.rejects(save("v1"), /never changes/);
    write({ "versions/a/V1/prompt.md": 'one {% include "p" %}\r\n' });
    assert.equal(await prompt("a@V1"), "one old");
    write({ "versions/a/V1/parts/p.md": "edited" });
    await assert.rejects(prompt("a@V1"), /edited after it was saved/);
  });

  it("are served by choice, which leaves the working file alone", async () => {
    const { save, use, write, prompt, versions, folder } = versioned({ "a.md": "one" });
    await save("1.0");
    write({ "a.md": "{% unfinished" });
    await use("1.0");
    assert.equal(await prompt("a"), "one");
    assert.equal(readFileSync(`${folder}/.porthole/prompts/a.md`, "utf8"), "{% unfinished");
    assert.deepEqual(
      (await versions()).map(({ name, note, isServed }) => [name, note, isServed]),
      [["1.0", "note 1.0", true]],
    );
    await use("working");
    await assert.rejects(prompt("a"), /a\.md:1/);
  });

  it("refuse a bad name, a broken prompt, an unknown version and a built-in prompt", async () => {
    const { save, use, prompt } = versioned({ "a.md": "one", "b.md": "{{ x }}" });
    for (const name of ["../x", "working", ""])
      await assert.rejects(save(name), { kind: "invalid" });
    await assert.rejects(save("1", "b"), /b\.md:1/);
    await assert.rejects(save("1", "code_review"), /cannot have versions/);
    await assert.rejects(use("2"), /no version "2".*working/);
    await assert.rejects(prompt("a@../.."), /no version/);
  });

  it("from two branches merge without conflict", async () => {
    const { save, versions, folder } = versioned({ "a.md": "one" });
    git(folder, "init");
    commit(folder);
    for (const name of ["left", "right"]) {
      git(folder, "switch", "-c", name, "main");
      await save(name);
      commit(folder);
    }
    git(folder, "merge", "left", "-m", "Merge");
    assert.deepEqual(
      (await versions()).map(({ name }) => name),
      ["right", "left"],
    );
  });
});
