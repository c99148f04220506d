import assert from "node:assert/strict";
import { isComplete, loadPages, mostPages, mostRows } from "../../../../src/panel/data/pages";

describe("loading a query's other pages", () => {
  const columns = [{ name: "n", type: "INTEGER" }];
  const pageOf = (rows, cursor) => ({
    blocks: [],
    cursor,
    view: { kind: "table", columns, rows, more: cursor !== undefined, notes: ["A note."] },
  });
  const start = { ...pageOf([[1]], "b").view, cursor: "b", fromStart: true, pages: 1 };

  async function load(loaded, fetchPage) {
    for await (loaded of loadPages(loaded, fetchPage, new AbortController().signal));
    return loaded;
  }

  it("follows each cursor, and starts again from a later page", async () => {
    const pages = { a: pageOf([[1]], "b"), b: pageOf([[2]], "c"), c: pageOf([[3]]) };
    for (const first of [start, { ...pages.c.view, fromStart: false, pages: 1 }]) {
      assert.equal(isComplete(first), false);
      const loaded = await load(first, (cursor = "a") => pages[cursor]);
      assert.deepEqual([loaded.rows.flat(), loaded.notes], [[1, 2, 3], ["A note."]]);
      assert.equal(isComplete(loaded), true);
    }
  });

  it("stops an endless result, whether its pages are long or short", async () => {
    const long = await load(start, () => pageOf(Array(1000).fill([0]), "b"));
    const short = await load(start, () => pageOf([[0]], "b"));
    assert.deepEqual([long.rows.length, short.rows.length], [mostRows + 1, mostPages]);
    assert.deepEqual([long, short].map(isComplete), [false, false]);
  });

  it("refuses a page with other columns", async () => {
    const view = { ...pageOf([[2]]).view, columns: [{ name: "m", type: "INTEGER" }] };
    await assert.rejects(
      load(start, () => ({ view })),
      /Run the query again/,
    );
  });
});
