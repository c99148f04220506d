import assert from "node:assert/strict";
import { defaultAxes, plotOf } from "../../../../src/panel/data/plot";
import { kindsOf } from "../../../../src/panel/data/values";

function tableOf(types, ...rows) {
  const table = { columns: types.split(" ").map((type) => ({ name: type, type })), rows };
  return [table, kindsOf(table)];
}
const places = ({ series }) => series.map(({ points }) => points.map(({ x, y }) => `${x}:${y}`));

describe("a chart", () => {
  const defaults = [
    ["bars for labels", tableOf("TEXT DECIMAL(9,2)", ["a", "1.50"]), { type: "bar", x: 0, y: 1 }],
    ["a line for dates", tableOf("INT TEXT", [1, "2025-01"]), { type: "line", x: 1, y: 0 }],
    ["points for numbers", tableOf("int4 float8", [1, 2]), { type: "scatter", x: 0, y: 1 }],
    ["bars by row for one column", tableOf("BIGINT", [1]), { type: "bar", y: 0 }],
    [
      "a line for each group that shares the dates",
      tableOf("DATE TEXT INT", ["2025-01-01", "a", 1], ["2025-01-01", "b", 2]),
      { type: "line", x: 0, y: 2, series: 1 },
    ],
    [
      "points for dates that repeat",
      tableOf("DATE INT", ["2025-01-01", 1], ["2025-01-01", 2]),
      { type: "scatter", x: 0, y: 1 },
    ],
    ["nothing for digits that are text", tableOf("VARCHAR INTERVAL", ["01", "1 day"]), undefined],
  ];
  for (const [title, table, axes] of defaults) {
    it(`starts as ${title}`, () => assert.deepEqual(defaultAxes(...table), axes));
  }

  it("puts series side by side, and hides no bar behind another", () => {
    const table = tableOf("TEXT TEXT INT", ["a", "p", 1], ["a", "q", 2], ["a", "p", 3]);
    const plot = plotOf(...table, { type: "bar", x: 0, y: 2, series: 1 });
    assert.deepEqual(plot.labels, ["a", "a"]);
    assert.deepEqual(places(plot), [["0:1", "1:3"], ["0:2"]]);
  });

  it("draws a line from left to right, and counts the NULLs that it leaves out", () => {
    const table = tableOf("INT numeric", [9, "0.10"], [1, "2"], [null, "3"], [4, null]);
    const plot = plotOf(...table, { type: "line", x: 0, y: 1 });
    assert.deepEqual(places(plot), [["1:2", "9:0.1"]]);
    assert.deepEqual(plot.series[0].points[1].texts, ["9", "0.10"]);
    assert.match(plot.notes[0], /^Not drawn: 2 rows with NULL/);
  });

  it("says how many bars did not fit", () => {
    const table = tableOf("INT", ...Array.from({ length: 205 }, () => [1]));
    assert.match(plotOf(...table, { type: "bar", y: 0 }).notes[0], /5 rows past the first 200/);
  });
});
