import assert from "node:assert/strict";
import { countTokens } from "gpt-tokenizer/encoding/o200k_base";
import { analyzePrompt, measureText } from "../../../../src/core/prompts/analysis";
import { library } from "../../../support/prompts";

describe("prompt analysis", () => {
  const cases = [
    [
      "The cat sat. The {{ dog }} ran!",
      { characters: 31, words: 5, distinctWords: 4, sentences: 2 },
    ],
    ["今天天气很好。我们去公园。", { characters: 13, sentences: 2, words: 6 }],
    ["猫が好きです。", { characters: 7, sentences: 1, words: 4 }],
  ];
  for (const [text, expected] of cases) {
    it(`measures ${text}`, async () => {
      const figures = await measureText(text);
      assert.deepEqual(figures, { ...figures, ...expected, tokens: countTokens(text) });
    });
  }

  it("names unused and undeclared variables", async () => {
    const { run } = library({
      "a.md":
        "---\narguments: [{name: a}, {name: b}]\n---\n{% assign c = a %}{{ c }}{{ d }}{{ selection }}",
    });
    const report = await run(async (context, prompts) =>
      analyzePrompt(context, await prompts.find(context, "a")),
    );
    assert.match(report, /Used: a, d, selection\n- Unused: b\n- Undeclared: d\n/);
  });
});
