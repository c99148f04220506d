import { readFileSync } from "node:fs";
import path from "node:path";
import { owner } from "../../../../src/core/access/client";
import { Policy } from "../../../../src/core/access/policy";
import { gatherReview } from "../../../../src/core/prompts/review";
import { TokenBudget } from "../../../../src/core/prompts/tokens";
import { toRoots } from "../../../../src/core/workspace/roots";
import { Workspace } from "../../../../src/core/workspace/workspace";
import { serve } from "../../../support/core";
import { makeRepository } from "../../../support/workspace";

export const steps = (name, length) =>
  Array.from({ length }, (_, index) => `  ${name}(${index});\n`).join("");

export const price = (parameters = "cart", result = "0") =>
  `export function total(${parameters}) {\n${steps("step", 10)}  return ${result};\n}\n`;

/** The top-level functions of a file's live text, as a service would list them. */
function outlineOf(text) {
  const lines = text.split("\n");
  return lines.flatMap((line, index) => {
    const [, keyword, name] = /^(?:export )?(function|const) (\w+)/.exec(line) ?? [];
    if (!name) return [];
    const end = line.endsWith(";") ? index : lines.indexOf("}", index);
    const at = { line: index + 1, column: line.indexOf(name) + 1 };
    const span = { start: { ...at, column: 1 }, end: { line: end + 1, column: 2 } };
    return [{ name, kind: keyword === "const" ? "variable" : keyword, at, span, children: [] }];
  });
}

/** A repository whose services answer from `problems` and `places`, and only at a symbol's name. */
export function project(files = {}, settings = {}) {
  const folder = makeRepository({
    "price.ts": price(),
    "pay.ts": 'import { total } from "./price";\n\npay(total(cart));\n',
    ...files,
  });
  const served = serve(folder, settings);
  const { host } = served;
  const live = (file) => host.unsaved.get(file) ?? readFileSync(file, "utf8");
  const problems = {};
  const statuses = {};
  const places = { callers: { total: ["pay.ts:3"] }, references: {} };
  const language = (host.editor.language = {
    diagnostics: async (paths) =>
      paths.map((file) => ({
        path: file,
        status: statuses[path.basename(file)] ?? "fresh",
        problems: problems[path.basename(file)] ?? [],
      })),
    outline: async (file) => outlineOf(live(file)),
    related: async (kind, at) => {
      const lines = live(at.path).split("\n");
      const [name] = /^\w*/.exec(lines[at.line - 1].slice(at.column - 1));
      const found = (places[kind][name] ?? []).map((place) => {
        const [file, line] = place.split(":");
        return { path: path.resolve(folder, file), line: Number(line), column: 1, name: "run" };
      });
      return { places: found, partial: false };
    },
  });
  return {
    ...served,
    ...{ folder, problems, statuses, places, language },
    review: (target) => served.prompt("code_review", { target }),
    /** The review's parts, gathered at a given pace. */
    gather(pace, signal = new AbortController().signal) {
      const workspace = new Workspace(toRoots(host.folders()), new Policy([]), host.editor);
      const context = { client: owner("test"), signal, host, workspace, progress() {} };
      return gatherReview(context, {}, new TokenBudget(20_000), pace);
    },
  };
}

export const error = (line, message, severity = "error") => ({
  line,
  column: 1,
  severity,
  message,
});
