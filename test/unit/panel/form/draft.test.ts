import assert from "node:assert/strict";
import fc from "fast-check";
import { readForm } from "../../../../src/panel/form/draft";

const string = { type: "string" };
const edit = {
  type: "object",
  properties: { path: string, new_text: string, replace_all: { type: "boolean" } },
  required: ["path", "new_text"],
};
const schema = {
  type: "object",
  properties: {
    query: string,
    context: { type: "integer", minimum: 0, maximum: 10 },
    offset: { type: "integer" },
    ratio: { type: "number" },
    regex: { type: "boolean" },
    severity: { type: "string", enum: ["error", "warning"] },
    paths: { type: "array", items: string },
    edits: { type: "array", items: edit },
    options: {
      type: "object",
      properties: { sheet: string, header: { type: "integer" } },
      required: ["sheet"],
    },
    constructor: string,
  },
};

describe("reading a form", () => {
  for (const [title, draft, input] of [
    ["leaves out every untouched field", null, {}],
    ["leaves out a field that was emptied", { query: "", context: "", paths: null }, {}],
    ["leaves out an object with nothing set", { options: { sheet: "" } }, {}],
    [
      "sends 0, false and an empty list",
      { context: "0", regex: "false", paths: [] },
      { context: 0, regex: false, paths: [] },
    ],
    ["sends text as it was typed", { query: " 12\n" }, { query: " 12\n" }],
    ["reads fractions and exponents", { ratio: " -.5e1 " }, { ratio: -5 }],
    [
      "reads nested objects",
      { options: { sheet: "Q1", header: "0" } },
      { options: { sheet: "Q1", header: 0 } },
    ],
    [
      "sends a required text that is blank as empty text",
      { edits: [{ path: "a.ts" }, { path: "b.ts", new_text: "x", replace_all: "true" }] },
      {
        edits: [
          { path: "a.ts", new_text: "" },
          { path: "b.ts", new_text: "x", replace_all: true },
        ],
      },
    ],
    [
      "leaves out what an earlier schema left behind",
      { gone: "x", severity: "hint", query: ["a"], paths: "a" },
      {},
    ],
  ]) {
    it(title, () => assert.deepEqual(readForm(schema, draft), { input, problems: new Map() }));
  }

  for (const [draft, path, problem] of [
    [{ context: "1.5" }, "/context", "Enter a whole number."],
    [{ context: "-1" }, "/context", "Enter 0 or more."],
    [{ context: "11" }, "/context", "Enter 10 or less."],
    [{ context: " " }, "/context", "Enter a number, in digits."],
    [{ context: "0x1" }, "/context", "Enter a number, in digits."],
    [{ ratio: "1,5" }, "/ratio", "Enter a number, in digits."],
    [{ ratio: "1e999" }, "/ratio", "This number is too large to send exactly."],
    [{ offset: "9007199254740993" }, "/offset", "This number is too large to send exactly."],
    [{ paths: ["a", null] }, "/paths/1", "Enter a value."],
    [{ edits: [null] }, "/edits/0/path", "Enter a value."],
    [{ options: { header: "1" } }, "/options/sheet", "Enter a value."],
  ]) {
    it(`refuses ${JSON.stringify(draft)} at ${path}`, () => {
      assert.deepEqual([...readForm(schema, draft).problems], [[path, problem]]);
    });
  }

  it("names every required field that is missing", () => {
    const { problems } = readForm({ ...schema, required: ["query", "regex", "edits"] }, null);
    assert.deepEqual([...problems.keys()], ["/query", "/regex", "/edits/0/path"]);
  });

  it("sends any finite number exactly", () => {
    const finite = fc.double({ noNaN: true, noDefaultInfinity: true });
    const property = fc.property(finite, (ratio) => {
      const { input, problems } = readForm(schema, { ratio: String(ratio) });
      return problems.size === 0 && input.ratio === ratio;
    });
    fc.assert(property, { seed: 1 });
  });
});
