import * as vscode from "vscode";

const breaker = "\u200b";

/**
 * A model's Markdown, made to load nothing. Untrusted Markdown runs no command and drops HTML, but
 * the editor does fetch its images. A space of no width breaks their syntax wherever it stands, so
 * safety does not depend on reading the Markdown just as the editor does.
 */
export function inertMarkdown(text: string): vscode.MarkdownString {
  // Without a target or a definition there is no image, and `vec![1]` can be copied as it is.
  const imageless = /\][(:]/.test(text) ? text.replaceAll("![", `!${breaker}[`) : text;
  const value = imageless
    // After one of these tags, the editor's parser stops escaping text.
    .replace(/<(?=pre|code|kbd|script)/gi, `<${breaker}`)
    // Outside code, `List<Item>` would lose what looks like a tag.
    .replace(/(`+)[^]*?\1|<(?=[a-z/!?])/gi, (match) => (match === "<" ? `<${breaker}` : match));
  return new vscode.MarkdownString(value);
}

export function suggestionMarkdown(
  before: readonly string[],
  after: readonly string[],
): vscode.MarkdownString {
  const diff = [...before.map((line) => `-${line}`), ...after.map((line) => `+${line}`)];
  // Each line starts with its sign, so none can close the fence.
  return new vscode.MarkdownString(["```diff", ...diff, "```"].join("\n"));
}
