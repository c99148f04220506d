import type { Context } from "../context";
import { PortholeError } from "../errors";
import { cut, quote } from "../words";
import { readContent } from "../workspace/content";
import { splitLines } from "../workspace/lines";
import type { Entry } from "../workspace/workspace";
import type { LanguageServices } from "./services";

const excerptLength = 200;

export function languageOf({ host }: Context): LanguageServices {
  if (host.editor) return host.editor.language;
  throw new PortholeError("unavailable", "This needs an editor. Open this folder in VS Code.");
}

export async function linesOf(file: Entry): Promise<string[]> {
  const content = await readContent(file);
  if (content.kind === "text") return splitLines(content.text);
  throw new PortholeError("invalid", `${quote(file.label)} is binary. Name a source file.`);
}

/** A line of code for a listing; of a long one, the part around `column`. */
export function excerpt(line = "", column = 1): string {
  if (line.length <= excerptLength) return line.trim();
  const start = Math.max(0, column - excerptLength / 2);
  const rest = line.slice(start).replace(/^[\udc00-\udfff]/, "");
  const part = cut(rest, excerptLength);
  return `${start > 0 ? "…" : ""}${part.trim()}${part === rest ? "" : "…"}`;
}
