import assert from "node:assert/strict";
import * as vscode from "vscode";
import { executeCommand, fileUri, open, until, useWindow } from "./support";

describe("A prompt in the editor", () => {
  const window = useWindow();
  const greeting = "---\narguments:\n  - name: who\n    default: Ada\n---\nGreet {{ who }}.\n";

  const lensesOf = (path: string) =>
    until(async () => {
      const lenses = await executeCommand<vscode.CodeLens[]>(
        "vscode.executeCodeLensProvider",
        fileUri(path),
      );
      const titles = lenses.map(({ command }) => command.title);
      return titles.includes("Preview") && titles;
    }, "the lenses");

  const underlinesOf = (path: string) =>
    vscode.languages.getDiagnostics(fileUri(path)).filter(({ source }) => source === "Porthole");

  async function write(path: string, text: string) {
    await window.create(path, text);
    const editor = await open(path);
    await lensesOf(path);
    return (line: number, added: string) =>
      editor.edit((edit) => edit.insert(new vscode.Position(line - 1, 0), added));
  }

  const shown = (scheme: string, pattern: RegExp) =>
    until(
      () =>
        vscode.window.visibleTextEditors.some(
          ({ document }) => document.uri.scheme === scheme && pattern.test(document.getText()),
        ),
      `a document that matches ${pattern}`,
    );

  it("has an unsaved mistake underlined on its line, until it is undone", async () => {
    const path = ".porthole/prompts/mistaken.md";
    const insert = await write(path, greeting);
    await insert(7, "  {{ who | shout }}\n");
    const { range, message, severity } = await until(() => underlinesOf(path)[0], "an underline");
    assert.deepEqual([range.start.line, range.start.character, range.end.line], [6, 2, 6]);
    assert.equal(severity, vscode.DiagnosticSeverity.Error);
    assert.match(message, /shout/);
    await executeCommand("workbench.action.files.revert");
    await until(() => underlinesOf(path).length === 0, "the underline to go");
  });

  it("has lenses for what it can do, and says when another file hides it", async () => {
    const own = ".porthole/prompts/write-tests.md";
    await open(own);
    assert.match(
      (await lensesOf(own)).join("|"),
      /^Run\|Preview\|Run 2 Tests\|Save Version…\|\d+ tokens$/,
    );
    const hidden = ".claude/commands/write-tests.md";
    await write(hidden, "Hello world");
    assert.deepEqual(await lensesOf(hidden), ["Run", "Preview", "2 tokens"]);
    const { message } = await until(() => underlinesOf(hidden)[0], "a warning");
    assert.match(message, /\.porthole\/prompts\/write-tests\.md is served/);
  });

  it("is previewed as it is typed, mistakes included", async () => {
    const insert = await write(".porthole/prompts/previewed.md", greeting);
    await executeCommand("porthole.previewPrompt");
    await shown("porthole-preview", /^Greet Ada\.$/);
    await insert(7, "Be warm.\n");
    await shown("porthole-preview", /^Greet Ada\.\nBe warm\.$/);
    await insert(8, "{% if %}");
    await shown("porthole-preview", /previewed\.md.*8/);
  });

  it("is run and analysed with its unsaved text", async () => {
    await window.set("chat.disableAIFeatures", true);
    const path = ".porthole/prompts/unsaved.md";
    const insert = await write(path, greeting);
    await insert(7, "Thank {{ who }}.\n");
    await executeCommand("porthole.runPromptFile", fileUri(path));
    await shown("porthole-prompt", /Greet Ada\.\nThank Ada\./);
    await executeCommand("porthole.analyzePrompt", fileUri(path));
    await shown("porthole-preview", /o200k_base/);
  });
});
