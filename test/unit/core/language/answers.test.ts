import assert from "node:assert/strict";
import path from "node:path";
import { serve } from "../../../support/core";
import { makeFolder } from "../../../support/workspace";

describe("A language service's answer", () => {
  const at = { line: 1, column: 1 };
  const outline = async () => [{ name: "tea", at, span: { start: at, end: at }, children: [] }];

  function withService(language) {
    const core = serve(makeFolder({ "a.py": "tea = 1\n" }));
    core.host.editor.language = { outline, definitions: async () => [[]], ...language };
    return core;
  }

  for (const status of ["timed out", "not analysed"]) {
    it(`is never "no problems" when it is ${status}`, async () => {
      const { call } = withService({ diagnostics: async () => [{ status, problems: [] }] });
      const text = await call("get_diagnostics", { paths: ["a.py"] });
      assert.match(text, new RegExp(`^a\\.py: ${status} .* its problems are unknown$`));
    });
  }

  it("counts the problems that the severity hides", async () => {
    const problems = [{ ...at, severity: "warning", message: "Cold." }];
    const { call } = withService({ diagnostics: async () => [{ status: "fresh", problems }] });
    assert.equal(
      await call("get_diagnostics", { paths: ["a.py"], severity: "error" }),
      "a.py: fresh, 0 problems (and 1 of lower severity)",
    );
  });

  it("says when references may be partial", async () => {
    const { call } = withService({ related: async () => ({ places: [], partial: true }) });
    assert.match(await call("find_references", { path: "a.py", symbol: "tea" }), /may be partial/);
  });

  it("gives no signature from outside the workspace, unless it is a library's", async () => {
    const inspect = (file) =>
      withService({
        definitions: async () => [[{ ...at, path: path.resolve("/elsewhere", file) }]],
        hover: async () => "tea: Literal['oolong']",
      }).call("inspect_symbol", { path: "a.py", symbol: "tea" });
    assert.doesNotMatch(await inspect("private.py"), /oolong|private/);
    assert.match(await inspect("site-packages/leaves.py"), /oolong[^]*library .*\(leaves\.py\)/);
  });
});
