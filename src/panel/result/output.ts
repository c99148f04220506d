import type { DataView } from "../../core/data/types";
import type { Content, ResourceContents, ToolResult } from "../../core/service";
import { readView } from "../data/schema";

export type Block = Content | { type: "binary"; mimeType: string; bytes: number };

/** What a run gave, whether it was a tool, a resource or a prompt. */
export interface Output {
  blocks: Block[];
  isError?: boolean;
  /** The cursor of the next page. */
  cursor?: string;
  view?: DataView;
}

const moreLine = /(?:^|\n)\[More: [^\n]*cursor "([^"\n]+)"\.?\]\s*$/;
/** A last line would break JSON, so a query in that format ends with its cursor as a member. */
const moreInJson = /,"cursor":"([\w-]+)"\}$/;

export function outputOfTool({ content, isError, _meta }: ToolResult): Output {
  const last = content.findLast((block) => block.type === "text");
  const view = isError ? undefined : readView(_meta?.["porthole/view"]);
  const text = last?.text ?? "";
  const match = moreLine.exec(text) ?? (view ? moreInJson.exec(text) : undefined);
  return { blocks: content, isError, cursor: match?.[1], view };
}

export function outputOfResource(contents: ResourceContents): Output {
  if ("text" in contents) return { blocks: [{ type: "text", text: contents.text }] };
  const { blob, mimeType } = contents;
  if (mimeType.startsWith("image/")) return { blocks: [{ type: "image", data: blob, mimeType }] };
  return { blocks: [{ type: "binary", mimeType, bytes: atob(blob).length }] };
}

export function textIn({ blocks }: Output): string {
  return blocks.flatMap((block) => (block.type === "text" ? [block.text] : [])).join("\n");
}

export function formatDuration(milliseconds: number): string {
  const rounded = Math.max(Math.round(milliseconds), 1);
  return rounded < 1000 ? `${rounded} ms` : `${(rounded / 1000).toFixed(1)} s`;
}

export function formatCount(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}
