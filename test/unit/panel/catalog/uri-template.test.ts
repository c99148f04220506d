import assert from "node:assert/strict";
import { expand, variablesOf } from "../../../../src/panel/catalog/uri-template";

describe("a resource template", () => {
  it("names its variables in order", () => {
    assert.deepEqual(variablesOf("db://{connection}/{table}/{+key}"), [
      "connection",
      "table",
      "key",
    ]);
  });

  it("keeps a path's slashes and escapes what would end or change it", () => {
    const uri = expand("file:///shop/{+path}", { path: "docs/C# 100%41?.md" });
    assert.equal(uri, "file:///shop/docs/C%23%20100%2541%3F.md");
  });

  it("keeps a plain value in one segment", () => {
    assert.equal(
      expand("db://{table}/{key}", { table: "a/b", key: "{table}" }),
      "db://a%2Fb/%7Btable%7D",
    );
  });
});
