import assert from "node:assert/strict";
import { csvOf } from "../../../../src/panel/data/csv";

describe("a CSV export", () => {
  const cells = [
    [null, ""],
    ["", '""'],
    [true, "true"],
    [-4.5, "-4.5"],
    ["-12345678901234567890.10", "-12345678901234567890.10"],
    ["2025-01-02", "2025-01-02"],
    ["a-b=c", "a-b=c"],
    ['say "hi", twice\n', '"say ""hi"", twice\n"'],
    ["=1+1", "'=1+1"],
    ["+15550100", "'+15550100"],
    ["-1+2", "'-1+2"],
    ["-1\n+2", `"'-1\n+2"`],
    ["@SUM(A1)", "'@SUM(A1)"],
    ["＝1+1", "'＝1+1"],
    ["\t=1+1", `"'\t=1+1"`],
    [" \r=1+1", `"' \r=1+1"`],
    ["a;=1+1;b", `"a;'=1+1;b"`],
  ];
  for (const [value, cell] of cells) {
    it(`writes ${JSON.stringify(value)} as ${JSON.stringify(cell)}`, () => {
      const csv = csvOf({ columns: [{ name: "a", type: "" }], rows: [[value]] });
      assert.equal(csv, `\uFEFFa\r\n${cell}\r\n`);
    });
  }

  it("guards headers as it does cells", () => {
    const columns = ["=A1", "año, mes"].map((name) => ({ name, type: "" }));
    assert.equal(csvOf({ columns, rows: [[1, 2]] }), `\uFEFF'=A1,"año, mes"\r\n1,2\r\n`);
  });
});
