import * as vscode from "vscode";
import { MissingArgument, PortholeError } from "../../core/errors";
import type { PromptInfo, PromptValues, Service } from "../../core/service";
import { noFolderMessage } from "../status";
import { askArgument } from "./arguments";
import { hasChat, sendToChat } from "./chat";
import type { PromptDocuments } from "./documents";
import { paletteRequest } from "./request";

/** Takes a prompt from its name to chat, asking only for what the core cannot infer. */
export class PromptRunner {
  constructor(
    private readonly service: Service,
    private readonly documents: PromptDocuments,
  ) {}

  async run(name: string, given: PromptValues): Promise<void> {
    const prompt = (await this.service.listPrompts(paletteRequest())).find(
      (candidate) => candidate.name === name,
    );
    if (!prompt) {
      throw new PortholeError("not_found", `There is no prompt ${name}. Run Prompt… lists them.`);
    }
    const text = await this.fill(prompt, given);
    if (text === undefined) return;
    if (await hasChat()) await sendToChat(name, text, this.documents);
    else await this.documents.open(name, text);
  }

  /** Resolves to nothing if the user leaves a question. */
  private async fill(prompt: PromptInfo, values: PromptValues): Promise<string | undefined> {
    let missing = prompt.arguments.find(
      (argument) => argument.required && argument.default === undefined && !values[argument.name],
    );
    if (!missing) {
      try {
        return await this.render(prompt, values);
      } catch (error) {
        if (!(error instanceof PortholeError && error.kind === "needs_input")) throw error;
        if (!vscode.workspace.workspaceFolders?.length) {
          throw new PortholeError("unavailable", noFolderMessage);
        }
        // Unless the error names another, it is the first argument: the prompt's subject.
        const wanted =
          error instanceof MissingArgument ? error.argument : prompt.arguments[0]?.name;
        missing = prompt.arguments.find((argument) => argument.name === wanted);
        if (!missing || values[missing.name]) throw error;
      }
    }
    const value = await askArgument(this.service, prompt, missing, values);
    return value ? this.fill(prompt, { ...values, [missing.name]: value }) : undefined;
  }

  private async render(prompt: PromptInfo, values: PromptValues): Promise<string> {
    const options = {
      location: vscode.ProgressLocation.Notification,
      title: `Preparing ${prompt.title ?? prompt.name}`,
      cancellable: true,
    };
    return vscode.window.withProgress(options, async (progress, token) => {
      const cancellation = new AbortController();
      const { signal } = cancellation;
      const subscription = token.onCancellationRequested(() =>
        cancellation.abort(new PortholeError("cancelled", "The prompt was cancelled.")),
      );
      try {
        const { text } = await this.service.getPrompt(
          { ...paletteRequest(signal), onProgress: ({ message }) => progress.report({ message }) },
          prompt.name,
          values,
        );
        return text;
      } finally {
        subscription.dispose();
        // After Cancel nothing is sent and nothing reported, however the request ended.
        signal.throwIfAborted();
      }
    });
  }
}
