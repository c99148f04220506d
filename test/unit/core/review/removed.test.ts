import assert from "node:assert/strict";
import { removedNames } from "../../../../src/core/review/removed";
import { diffLines } from "../../../../src/core/workspace/hunks";

describe("The names that a change removes", () => {
  const cases = [
    ["an export", "export async function a() {", "", ["a"]],
    [
      "one no longer exported",
      "export const a = 1;\nexport {};",
      "const a = 1;\nexport {};",
      ["a"],
    ],
    ["one in an export list", "export {\n  a,\n  b as c,\n};", "export {\n  a,\n};", ["c"]],
    ["a CommonJS export", "module.exports = { a, b: c };", "module.exports = { a };", ["b"]],
    ["a method", "  async add(sku: string): Promise<void> {", "", ["add"]],
    ["a Python function", "class A:\n    def b(self):", "class A:", ["b"]],
    ["a Go method", "func (c *Cart) Add(n int) {", "", ["Add"]],
    ["a Rust function", "pub(crate) fn a<T>() {", "", ["a"]],
    ["a Java method", "  public static int a(int b) {", "", ["a"]],
    ["no changed signature", "export function a() {", "export const a = (b) => {", []],
    ["no method whose parameters wrap", "  add(a) {", "  add(\n    a,\n  ) {", []],
    ["nothing local", "export {};\nfunction a() {\n  const b = 1;\n  if (b) {", "export {};", []],
  ];
  for (const [title, before, after, expected] of cases) {
    it(`include ${title}`, () => {
      const lines = after.split("\n");
      const hunks = diffLines(before.split("\n"), lines);
      const names = removedNames({ change: { label: "a", after: {} }, lines, hunks });
      assert.deepEqual(
        names.map(({ name }) => name),
        expected,
      );
    });
  }
});
