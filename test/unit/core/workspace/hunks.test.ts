import assert from "node:assert/strict";
import fc from "fast-check";
import { diffLines } from "../../../../src/core/workspace/hunks";

describe("diffLines", () => {
  it("gives hunks that turn one text into the other, at the lines that they name", () => {
    const text = fc.array(fc.constantFrom("a", "a", "a", "b", "", "-c", "+d", "e"), {
      maxLength: 40,
      size: "max",
    });
    fc.assert(
      fc.property(text, text, (before, after) => {
        const result = [...before];
        for (const { oldStart, oldLines, newStart, lines } of diffLines(before, after)) {
          const side = (other) =>
            lines.filter((line) => line[0] !== other).map((line) => line.slice(1));
          assert.deepEqual(before.slice(oldStart - 1, oldStart - 1 + oldLines), side("+"));
          result.splice(newStart - 1, oldLines, ...side("-"));
        }
        assert.deepEqual(result, after);
      }),
      { seed: 3, numRuns: 500 },
    );
  });

  it("keeps distant edits apart, with three lines around each", () => {
    const before = [..."abcdefghijklmnop"];
    const hunks = diffLines(before, before.with(0, "A").with(12, "M"));
    assert.deepEqual(
      hunks.map((hunk) => hunk.lines.join("")),
      ["-a+A b c d", " j k l-m+M n o p"],
    );
  });
});
