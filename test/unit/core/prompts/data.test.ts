import assert from "node:assert/strict";
import { serve } from "../../../support/core";
import { makeFolder } from "../../../support/workspace";

describe("data_analysis", () => {
  it("takes inline data, a source, or the active data file", async () => {
    const { prompt, host } = serve(makeFolder({ "a.csv": "city\nOslo\n" }));
    await assert.rejects(prompt("data_analysis"), { kind: "needs_input" });
    assert.match(
      await prompt("data_analysis", { source: "a.csv" }),
      /Summary.*Key insights.*Trends.*Chart.*Oslo/s,
    );
    host.focus("a.csv");
    assert.match(await prompt("data_analysis"), /Oslo/);
    assert.match(await prompt("data_analysis", { data: "city\nLima" }), /Lima/);
  });
});
