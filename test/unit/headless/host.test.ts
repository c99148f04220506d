import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { openHost } from "../../../src/headless/host";
import { makeFolder } from "../../support/workspace";

describe("the headless host", () => {
  const open = (...folders) => openHost({ folders, log: console });

  it("serves the current folder by default, and finds its own files", async () => {
    const host = await open();
    assert.equal(host.folders()[0].path, process.cwd());
    assert.ok(existsSync(join(host.installFolder, "package.json")));
  });

  it("serves each folder once", async () => {
    const root = makeFolder({ "a/app/x": "", "b/app/x": "" });
    const host = await open(join(root, "a/app"), join(root, "b/app"), join(root, "a/app/"));
    const paths = host.folders().map((folder) => folder.path);
    assert.deepEqual(paths, [join(root, "a/app"), join(root, "b/app")]);
  });

  it("refuses a file in place of a folder", async () => {
    await assert.rejects(open(join(makeFolder({ x: "" }), "x")), /is a file/);
  });
});
