import type { Context } from "../context";
import { decodeCursor, finishPage, onlyPage, type Page } from "../paging";
import type { ToolResult } from "../service";
import type { CheckedTool } from "./schema";

/** Validates, runs and pages one call. */
export async function runTool(
  context: Context,
  checked: CheckedTool,
  given: unknown,
): Promise<ToolResult> {
  const { cursor: text, ...input } = checked.parse(given);
  const listing = JSON.stringify([context.client.id, checked.tool.name, input]);
  const cursor = decodeCursor(listing, text);
  const output = await checked.tool.run(input, context, cursor);
  if (Array.isArray(output)) return { content: output };
  const page: Page = typeof output === "string" ? { text: output } : output;
  const { readOnlyHint } = checked.info.annotations;
  // Text that spreads over several pages brought its rows with the first.
  const view = cursor.shown && page.view?.kind === "table" ? { ...page.view, rows: [] } : page.view;
  const shown = readOnlyHint ? finishPage(listing, cursor, page) : onlyPage(page.text);
  return {
    content: [{ type: "text", text: shown }],
    ...(view && { _meta: { "porthole/view": view } }),
  };
}
