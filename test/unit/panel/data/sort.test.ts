import assert from "node:assert/strict";
import fc from "fast-check";
import { sortRows } from "../../../../src/panel/data/sort";
import { kindsOf } from "../../../../src/panel/data/values";

function sorted(type, values, direction = "ascending") {
  const rows = values.map((value) => [value]);
  const kinds = kindsOf({ columns: [{ name: "a", type }], rows });
  return sortRows(rows, kinds, { column: 0, direction }).flat();
}

describe("sorting a table", () => {
  const orders = {
    BIGINT: ["-9007199254740993", "-9007199254740992", 9, "9007199254740992", "9007199254740993"],
    "DECIMAL(38,20)": ["-0.5", "-0.45", "0.00", "0.1", "0.10000000000000000001", "9.5", "10.00"],
    float8: ["-Infinity", -1e21, 1e-7, 0.5, 1e21, "Infinity", "NaN"],
    "": ["-10", "-9", 1.25, "1.5"],
    timestamptz: ["2025-10-26 02:30:00+02", "2025-10-26 02:10:00+01", "2025-10-26T01:11:00Z"],
    TIMESTAMP: ["2025-01-01 00:00:00.00005", "2025-01-01 00:00:00.0001", "2025-01-02 00:00:00"],
    VARCHAR: ["", "apple", "Éclair", "item 2", "item 10", "NULL", "zebra"],
  };
  for (const [type, values] of Object.entries(orders)) {
    it(`orders ${type || "untyped"} values, with NULL last either way`, () => {
      assert.deepEqual(sorted(type, [null, ...values.toReversed()]), [...values, null]);
      assert.deepEqual(sorted(type, [null, ...values], "descending"), [
        ...values.toReversed(),
        null,
      ]);
    });
  }

  it("orders decimals of any length as their unscaled integers", () => {
    const decimal = (units) =>
      `${units < 0 ? "-" : ""}${String(units < 0 ? -units : units).padStart(21, "0")}`.replace(
        /\d{20}$/,
        ".$&",
      );
    fc.assert(
      fc.property(fc.array(fc.bigInt()), (units) => {
        const expected = units.toSorted((first, second) => Number(first - second));
        assert.deepEqual(sorted("numeric", units.map(decimal)), expected.map(decimal));
      }),
      { seed: 1 },
    );
  });

  it("keeps equal numbers in the query's order", () => {
    assert.deepEqual(sorted("numeric", ["1.0", "1", "1.00"], "descending"), ["1.0", "1", "1.00"]);
  });
});
