import type { Context } from "../context";
import { count, formatNumber } from "../words";
import { usageKey } from "./library";
import { countTokens } from "./tokens";
import type { Prompt } from "./types";

export interface TextFigures {
  readonly characters: number;
  readonly words: number;
  readonly distinctWords: number;
  readonly sentences: number;
  readonly tokens: number;
}

/** Words and sentences follow Unicode's rules, which also split Chinese and Japanese. */
export async function measureText(text: string): Promise<TextFigures> {
  const wordsOf = new Intl.Segmenter("en", { granularity: "word" });
  const sentencesOf = new Intl.Segmenter("en", { granularity: "sentence" });
  const prose = text.replace(/\{%.*?%\}|\{\{.*?\}\}|\$\{[^}\n]*\}/gs, " ");
  const distinct = new Set<string>();
  let [words, sentences] = [0, 0];
  // Each segment holds a copy of its input, so a long text goes in pieces.
  for (const [piece] of prose.matchAll(/.{1,2000}(?=\s|$)|.{1,2000}/gu)) {
    for (const { segment, isWordLike } of wordsOf.segment(piece)) {
      if (!isWordLike) continue;
      words++;
      distinct.add(segment.toLowerCase());
    }
    for (const { segment } of sentencesOf.segment(piece)) if (/\p{L}/u.test(segment)) sentences++;
  }
  const characters = text.replace(/[\u{10000}-\u{10ffff}]/gu, "_").length;
  return {
    characters,
    words,
    distinctWords: distinct.size,
    sentences,
    tokens: await countTokens(text),
  };
}

/** A report in Markdown on the template's own text, its parts included, and on its use. */
export async function analyzePrompt(context: Context, prompt: Prompt): Promise<string> {
  const { file, version, variables, problems } = prompt;
  const figures = await measureText(
    [prompt.body, ...Object.values(prompt.parts)].join("\n").trim(),
  );
  const { words, distinctWords } = figures;
  const names = (list: readonly string[]) => list.join(", ") || "none";
  const uses = context.services.prompts.usage
    .read(usageKey(file))
    .map(
      ({ version: name, renders, characters }) =>
        `- ${name}: ${count(renders, "time")}, ${count(Math.round(characters / renders), "character")} on average`,
    );
  return [
    `# ${file.name}${version ? `@${version}` : ""}`,
    `From ${file.label}. The figures are for the template with its parts, before it is filled.`,
    [
      `- Characters: ${formatNumber(figures.characters)}`,
      `- Words: ${formatNumber(words)}`,
      `- Sentences: ${formatNumber(figures.sentences)}`,
      `- Tokens: ${formatNumber(figures.tokens)} (o200k_base)`,
      `- Vocabulary diversity: ${(distinctWords / (words || 1)).toFixed(2)} (${count(distinctWords, "distinct word")})`,
    ].join("\n"),
    "## Variables",
    [
      `- Used: ${names(variables.used)}`,
      `- Unused: ${names(variables.unused)}`,
      `- Undeclared: ${names(variables.undeclared)}`,
    ].join("\n"),
    "## Renders on this machine",
    uses.join("\n") || "None yet.",
    ...(problems.length > 0
      ? [
          "## Problems",
          problems
            .map(({ line, severity, message }) => `- Line ${line}, ${severity}: ${message}`)
            .join("\n"),
        ]
      : []),
  ].join("\n\n");
}
