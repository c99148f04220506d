import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { generatedFiles } from "../../scripts/generated";

describe("generated files", () => {
  it("match the declarations", async () => {
    for (const [file, text] of await generatedFiles()) {
      assert.equal(await readFile(file, "utf8"), text, `${file} is stale: run npm run generate`);
    }
  });
});
