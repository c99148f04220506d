import * as vscode from "vscode";
import { PortholeError } from "../../core/errors";
import type { Host } from "../../core/host";
import type { Porthole } from "../../core/porthole";
import type { Prompt } from "../../core/prompts/types";
import type { PromptDocuments } from "../prompts/documents";
import type { PromptRunner } from "../prompts/runner";
import { PromptEdits } from "./edits";
import { registerLenses } from "./lenses";
import { Library } from "./library";
import { Mistakes } from "./mistakes";
import { newPrompt } from "./new-prompt";
import { Previews } from "./previews";
import { PromptTests } from "./tests";
import { Versions } from "./versions";
import { createPromptsView, Row } from "./view";

/** Everything that the editor offers to someone who writes prompts. */
export function createAuthoring(
  porthole: Porthole,
  host: Host,
  runner: PromptRunner,
  documents: PromptDocuments,
) {
  const library = new Library(porthole);
  const edits = new PromptEdits(library);
  const previews = new Previews(library, runner, edits);
  const tests = new PromptTests(library, edits);
  const versions = new Versions(library, documents);
  const owned = vscode.Disposable.from(
    new Mistakes(library, edits),
    registerLenses(library),
    createPromptsView(library),
    tests,
    previews,
    edits,
    library,
  );

  const onPrompt =
    (act: (prompt: Prompt, version?: string) => Promise<void>) => async (subject?: unknown) =>
      act(await promptOf(library, subject), subject instanceof Row ? subject.version : undefined);

  const commands = {
    newPrompt: () => newPrompt(library, host),
    runPromptFile: onPrompt((prompt) =>
      runner.send({ ...prompt, name: prompt.file.name }, {}, (request, values) =>
        library.fill(prompt, values, request),
      ),
    ),
    previewPrompt: onPrompt((prompt) => previews.preview(prompt)),
    analyzePrompt: onPrompt(({ file }) => previews.analyze(file)),
    testPrompt: onPrompt(({ file }) => tests.runFile(file)),
    savePromptVersion: onPrompt((prompt) => versions.save(prompt)),
    servePromptVersion: onPrompt(({ file }, version) => versions.serve(file, version)),
    comparePromptVersions: onPrompt(({ file }, version) => versions.compare(file, version)),
    openPromptVersion: (row?: unknown) =>
      row instanceof Row && row.version !== undefined && versions.open(row.file, row.version),
  };
  return { commands, dispose: () => void owned.dispose() };
}

/** The view passes a row, a lens its document, and the palette nothing. */
async function promptOf(library: Library, subject: unknown): Promise<Prompt> {
  if (subject instanceof Row) return library.open(subject.file);
  const uri =
    subject instanceof vscode.Uri ? subject : vscode.window.activeTextEditor?.document.uri;
  const prompt = uri && (await library.at(uri));
  if (prompt) return prompt;
  throw new PortholeError("invalid", "Open a prompt first. The Porthole Prompts view lists them.");
}
