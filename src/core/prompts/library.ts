import { readFile } from "node:fs/promises";
import path from "node:path";
import { completeFrom } from "../completion";
import type { Context } from "../context";
import { PortholeError } from "../errors";
import type { Host } from "../host";
import type {
  Completion,
  CompletionQuery,
  PromptInfo,
  PromptValues,
  RenderedPrompt,
} from "../service";
import { quote } from "../words";
import { checkValues } from "./arguments";
import type { PromptFile } from "./prompt-file";
import { suggestValues } from "./suggestions";

const builtIn = ["code_review", "data_analysis"];

export class PromptLibrary {
  private files?: Promise<PromptFile[]>;

  constructor(private readonly host: Host) {}

  async list(): Promise<PromptInfo[]> {
    return (await this.load()).map(({ body, ...info }) => info);
  }

  async render(context: Context, name: string, given: PromptValues): Promise<RenderedPrompt> {
    const prompt = await this.find(name);
    const values = checkValues(prompt, given);
    const { renderTemplate } = await import("./template");
    return { description: prompt.description, text: await renderTemplate(context, prompt, values) };
  }

  async complete(context: Context, name: string, query: CompletionQuery): Promise<Completion> {
    const argument = (await this.find(name)).arguments.find((each) => each.name === query.argument);
    const values =
      argument && (argument.enum ?? (await suggestValues(context, argument.name, query.known)));
    return completeFrom(values ?? [], query.value);
  }

  private async find(name: string): Promise<PromptFile> {
    const prompts = await this.load();
    const prompt = prompts.find((each) => each.name === name);
    if (prompt) return prompt;
    const names = prompts.map((each) => each.name).join(", ");
    throw new PortholeError(
      "not_found",
      `There is no prompt ${quote(name)}. The prompts are ${names}.`,
    );
  }

  private load(): Promise<PromptFile[]> {
    return (this.files ??= Promise.all(
      builtIn.map(async (name) => {
        const { parsePromptFile } = await import("./prompt-file");
        const file = path.join(this.host.installFolder, "media", "prompts", `${name}.md`);
        return parsePromptFile(name, await readFile(file, "utf8"));
      }),
    ));
  }
}
