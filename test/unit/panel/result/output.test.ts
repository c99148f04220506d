import assert from "node:assert/strict";
import {
  formatDuration,
  outputOfResource,
  outputOfTool,
} from "../../../../src/panel/result/output";

describe("a run's output", () => {
  const more = '[More: call again with the same arguments and cursor "a1-_B".]';
  const cursorOf = (text) => outputOfTool({ content: [{ type: "text", text }] }).cursor;

  it("takes the cursor from the last line", () => {
    assert.equal(cursorOf(`a.ts\n${more}`), "a1-_B");
  });

  it("takes no cursor from a file that quotes such a line", () => {
    assert.equal(cursorOf(`${more}\nb.ts`), undefined);
    assert.equal(cursorOf(`12: ${more}`), undefined);
  });

  it("takes the cursor of a query in JSON, and of no other JSON", () => {
    const text = JSON.stringify({ rows: [], cursor: "a1-_B" });
    const view = { kind: "table", columns: [], rows: [], more: true, notes: [] };
    const result = { content: [{ type: "text", text }], _meta: { "porthole/view": view } };
    assert.equal(outputOfTool(result).cursor, "a1-_B");
    assert.equal(cursorOf(text), undefined);
  });

  it("shows an image as an image, and any other blob by its size", () => {
    const blocksOf = (mimeType) =>
      outputOfResource({ uri: "file:///a", mimeType, blob: "AAECAw==" }).blocks;
    assert.deepEqual(blocksOf("image/png"), [
      { type: "image", data: "AAECAw==", mimeType: "image/png" },
    ]);
    assert.deepEqual(blocksOf("application/zip"), [
      { type: "binary", mimeType: "application/zip", bytes: 4 },
    ]);
  });

  it("gives its time in the unit that reads best", () => {
    assert.deepEqual([0.2, 42.4, 999.6, 12_340].map(formatDuration), [
      "1 ms",
      "42 ms",
      "1.0 s",
      "12.3 s",
    ]);
  });
});
