import { parse } from "yaml";
import * as z from "zod";
import { messageOf, PortholeError } from "../errors";
import type { PromptInfo } from "../service";

export interface PromptFile extends PromptInfo {
  readonly body: string;
}

const frontMatterSchema = z.object({
  title: z.string().optional(),
  description: z.string(),
  arguments: z
    .array(
      z.strictObject({
        name: z.string(),
        description: z.string().optional(),
        required: z.boolean().default(false),
        default: z.string().optional(),
        enum: z.array(z.string()).optional(),
      }),
    )
    .default([]),
});

/** Reads YAML front matter and the Liquid body after it. */
export function parsePromptFile(name: string, text: string): PromptFile {
  const [head = "", frontMatter = ""] = /^---\r?\n(.*?)^---\r?\n/ms.exec(text) ?? [];
  try {
    return { name, ...frontMatterSchema.parse(parse(frontMatter)), body: text.slice(head.length) };
  } catch (error) {
    throw new PortholeError(
      "invalid",
      `Correct the front matter of the prompt ${name}: ${messageOf(error)}`,
    );
  }
}
