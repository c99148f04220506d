import assert from "node:assert/strict";
import { appendFileSync, mkdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { DirectoryWatcher } from "../../../src/headless/watcher";
import { until } from "../../support/clients";
import { makeFolder } from "../../support/workspace";

describe("the headless watcher", () => {
  let root, events, warnings, watcher;
  const at = (path) => join(root, path);

  function start(limit) {
    const log = { warn: (message) => warnings.push(message) };
    watcher = new DirectoryWatcher([root], (event) => events.push(event), log, limit);
  }
  /** macOS does not tell a change from a creation, so only a deletion's type is checked. */
  async function hears(path, change, deleted = false) {
    events = [];
    change(at(path));
    await until(() =>
      events.some((event) => event.path === at(path) && (event.type === "deleted") === deleted),
    );
  }
  const write = (path) => appendFileSync(path, "more");

  beforeEach(async () => {
    root = makeFolder({ "a/b/c.txt": "c", "d/e.txt": "e" });
    [events, warnings] = [[], []];
  });
  afterEach(() => watcher.dispose());

  it("reports a file's creation, change and deletion", async () => {
    start();
    await hears("new.txt", write);
    await hears("new.txt", write);
    await hears("new.txt", rmSync, true);
  });

  it("reports every save by rename in an included directory", async () => {
    start();
    watcher.include(at("a/b"));
    for (const text of ["one", "two"]) {
      await hears("a/b/c.txt", (path) => {
        writeFileSync(`${path}.draft`, text);
        renameSync(`${path}.draft`, path);
      });
    }
  });

  it("follows a new tree, with the files that it already holds", async () => {
    start();
    await hears("x/y/z.txt", (path) => {
      mkdirSync(at("x/y"), { recursive: true });
      write(path);
    });
    await hears("x/y/later.txt", write);
  });

  it("follows an included directory that is removed and made again", async () => {
    start();
    watcher.include(at("a"));
    watcher.include(at("a/b"));
    await hears("a/b/again.txt", (path) => {
      rmSync(at("a/b"), { recursive: true });
      mkdirSync(at("a/b"));
      write(path);
    });
    await hears("a/b/later.txt", write);
  });

  it("follows an included directory that does not exist yet", async () => {
    start();
    watcher.include(at("d"));
    watcher.include(at("d/soon"));
    await hears("d/soon/f.txt", (path) => {
      mkdirSync(at("d/soon"));
      write(path);
    });
    assert.deepEqual(warnings, []);
  });

  it("warns once at its limit, and prefers the directories that were asked for", async () => {
    start(2);
    for (const name of ["one", "two", "three"]) await hears(name, mkdirSync);
    watcher.include(at("d"));
    await hears("d/e.txt", write);
    assert.equal(warnings.length, 1);
    assert.match(warnings[0], /limit is 2 directories/);
  });
});
