import * as vscode from "vscode";
import { limits } from "../../core/limits";
import { countTokens } from "../../core/prompts/tokens";
import { count } from "../../core/words";
import { oneLine, withoutIcons } from "../commands/text";
import { hasVersions, type Library } from "./library";

export function registerLenses(library: Library): vscode.Disposable {
  // By path, because the editor gives `.prompt.md` files a language of their own.
  const selector = { scheme: "file", pattern: "**/{prompts,.claude/commands}/**/*.md" };
  return vscode.languages.registerCodeLensProvider(selector, {
    onDidChangeCodeLenses: library.onDidChange,
    provideCodeLenses: ({ uri }) => lensesOf(library, uri),
  });
}

async function lensesOf(library: Library, uri: vscode.Uri): Promise<vscode.CodeLens[]> {
  const prompt = await library.at(uri).catch(() => undefined);
  if (!prompt) return [];
  const { file, tests, body } = prompt;
  const lenses: vscode.CodeLens[] = [];
  const add = (title: string, name: string, tooltip: string) => {
    const command = { title, tooltip, command: name && `porthole.${name}`, arguments: [uri] };
    lenses.push(new vscode.CodeLens(new vscode.Range(0, 0, 0, 0), command));
  };

  add("Run", "runPromptFile", "Send this text to chat");
  add("Preview", "previewPrompt", "Show the rendered text as you type");
  if (tests.length > 0) add(`Run ${count(tests.length, "Test")}`, "testPrompt", "Test this text");
  if (hasVersions(file)) add("Save Version…", "savePromptVersion", "Keep this text under a name");
  add(await sizeOf(body), "analyzePrompt", "The template in o200k_base. Click for the analysis.");

  const served = (await library.versions(file).catch(() => [])).find(({ isServed }) => isServed);
  if (served) {
    const title = `$(pinned) Agents get ${served.name}, not this file`;
    add(title, "servePromptVersion", "Choose the served version");
  }
  if (file.hiddenBy !== undefined) {
    const title = `$(eye-closed) Hidden by ${withoutIcons(oneLine(file.hiddenBy))}`;
    add(title, "", "Rename one of the two to serve both");
  }
  return lenses;
}

async function sizeOf(body: string): Promise<string> {
  const most = limits.promptTokens;
  const tokens = await countTokens(body, most);
  return tokens > most ? `over ${count(most, "token")}` : count(tokens, "token");
}
