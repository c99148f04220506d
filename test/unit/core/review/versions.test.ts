import assert from "node:assert/strict";
import fc from "fast-check";
import { linesBefore, liveLine, reviewedLine } from "../../../../src/core/review/versions";
import { diffLines } from "../../../../src/core/workspace/hunks";

describe("Two versions of a file", () => {
  const text = fc.array(fc.constantFrom(..."aaaaaaabbc-+ "), { maxLength: 60, size: "max" });
  const forPairs = (check) => fc.assert(fc.property(text, text, check), { seed: 1 });

  it("share a line only where its text is the same", () => {
    forPairs((reviewed, live) => {
      const file = { drift: diffLines(reviewed, live) };
      const added = file.drift.flatMap((hunk) => hunk.lines).filter((line) => line[0] === "+");
      const shared = live.filter((content, index) => {
        const line = reviewedLine(file, index + 1);
        if (line === undefined) return false;
        assert.equal(reviewed[line - 1], content);
        assert.equal(liveLine(file, line), index + 1);
        return true;
      });
      assert.equal(shared.length, live.length - added.length);
    });
  });

  it("give the earlier one back from the later and the hunks", () => {
    forPairs((before, lines) => {
      assert.deepEqual(linesBefore({ lines, hunks: diffLines(before, lines) }), before);
    });
  });
});
