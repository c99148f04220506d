import assert from "node:assert/strict";
import { Test } from "mocha";
import { runHostTests } from "../support/editor/host";

describe("Inside the extension host", function () {
  this.timeout(600_000);
  let results;

  before(async () => {
    results = await runHostTests();
    // Each result becomes a test of this run, so that it is reported and counted like any other.
    for (const { title, error } of results) {
      this.addTest(
        new Test(title, () => {
          if (error) throw Object.assign(new Error(), error);
        }),
      );
    }
  });

  it("finds tests to run", () => {
    assert.notEqual(results.length, 0);
  });
});
