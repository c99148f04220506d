import * as z from "zod";
import { toDotPath } from "zod/v4/core";
import type { Definition, PromptProblem, PromptText } from "../types";
import { firstLine, splitFrontMatter } from "./front-matter";
import { compileLiquid } from "./liquid";

/** A key with nothing after it is as good as absent. */
const list = <Item extends z.ZodType>(item: Item) =>
  z.preprocess(
    (value) => (value === "" || value === null ? undefined : value),
    z.array(item).default([]),
  );
const texts = z.preprocess(
  (value) => (typeof value === "string" ? [value] : value),
  list(z.string().min(1)),
);
const keys = <Shape extends z.ZodRawShape>(shape: Shape) =>
  z.strictObject(shape, {
    error: (issue) =>
      issue.code === "unrecognized_keys"
        ? `unknown key ${issue.keys.join(", ")}; use ${Object.keys(shape).join(", ")}`
        : undefined,
  });

const argument = keys({
  name: z.string().regex(/^[\p{L}_][\p{L}\p{N}_-]*$/u, "use one word of letters, digits, _ and -"),
  description: z.string().optional(),
  required: z.stringbool().default(false),
  default: z.string().optional(),
  enum: z.array(z.string()).min(1).optional(),
}).refine((each) => each.default === undefined || (each.enum?.includes(each.default) ?? true), {
  path: ["default"],
  error: "it is not among the choices in enum",
});

const testCase = keys({
  name: z.string().optional(),
  arguments: z.record(z.string(), z.string()).default({}),
  contains: texts,
  not_contains: texts,
  max_tokens: z.string().regex(/^\d+$/, "use a whole number").transform(Number).optional(),
});

const frontMatterSchema = keys({
  title: z.string().optional(),
  description: z.string().optional(),
  arguments: list(argument),
  tests: list(testCase),
});

/** Porthole's own format: YAML front matter and a Liquid body. */
export function definePortholePrompt({ text, parts }: PromptText): Definition {
  const { data, body, bodyLine, lineOf, problems: early } = splitFrontMatter(text);
  const parsed = frontMatterSchema.safeParse(data);
  const problems: PromptProblem[] = [...early];
  const report = (severity: PromptProblem["severity"], path: PropertyKey[], message: string) =>
    problems.push({ line: lineOf(path), severity, message });
  for (const issue of parsed.error?.issues ?? []) {
    const path = [
      ...issue.path,
      ...(issue.code === "unrecognized_keys" ? issue.keys.slice(0, 1) : []),
    ];
    report(
      "error",
      path,
      `Correct ${toDotPath(issue.path) || "the front matter"}: ${issue.message.replace(/^Invalid input: /, "")}.`,
    );
  }

  const {
    title,
    description,
    arguments: declared,
    tests,
  } = parsed.data ?? frontMatterSchema.parse({});
  const names = declared.map(({ name }) => name);
  const template = compileLiquid({ body, parts, bodyLine, names });
  const unused = names.filter((name) => !template.used.includes(name));
  // With broken front matter, every argument would look undeclared.
  const isDeclared = problems.length === 0;
  problems.push(...template.problems, ...(isDeclared ? template.undeclared : []));
  for (const [index, name] of names.entries()) {
    if (names.indexOf(name) < index)
      report("error", ["arguments", index], `The argument ${name} is declared twice. Remove one.`);
    else if (unused.includes(name) && template.problems.length === 0) {
      report(
        "warning",
        ["arguments", index],
        `The argument ${name} is never used. Write {{ ${name} }} in the body, or remove it.`,
      );
    }
  }
  if (body.trim() === "")
    problems.push({
      line: bodyLine,
      severity: "error",
      message: "The prompt has no text. Write it below the front matter.",
    });

  return {
    title,
    description: description ?? firstLine(body),
    arguments: declared.map((each) => ({
      ...each,
      required: each.required && each.default === undefined,
    })),
    tests: tests.map((test, index) => ({
      name: test.name ?? `case ${index + 1}`,
      line: lineOf(["tests", index]),
      arguments: test.arguments,
      contains: test.contains,
      notContains: test.not_contains,
      maxTokens: test.max_tokens,
    })),
    problems: problems.sort((first, second) => first.line - second.line),
    body,
    variables: {
      used: template.used,
      unused,
      undeclared: template.undeclared.map(({ name }) => name),
    },
    fill: template.fill,
  };
}
