import assert from "node:assert/strict";
import { occurrences } from "../../../../src/core/language/locate";
import { answersTo, flatten } from "../../../../src/core/language/outline";

describe("A symbol's name", () => {
  const cases = [
    [["Cart", "add"], "Cart.add", true],
    [["Cart", "add"], "Cart::add", true],
    [["BigCart", "add"], "Cart.add", false],
    [["Cart", "add(String, int)"], "add", true],
    [["Cart", "(get) size"], "Cart.size", true],
    [["(*Cart).Add"], "Cart.Add", true],
    [[".row"], ".row", true],
  ];
  for (const [names, written, expected] of cases) {
    it(`${names.join(" > ")} ${expected ? "answers" : "does not answer"} to ${written}`, () => {
      const outline = names.reduceRight((children, name) => [{ name, children }], []);
      assert.equal(answersTo(flatten(outline).at(-1), written), expected);
    });
  }

  it("is found as a whole word, and never read as a pattern", () => {
    assert.deepEqual(occurrences(["$a.b a.bé axb", "🍵 a.b"], "a.b"), [{ line: 2, column: 6 }]);
  });
});
