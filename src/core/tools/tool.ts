import * as z from "zod";
import type { Context } from "../context";
import type { Page, Position } from "../paging";
import type { Content } from "../service";

/** What a tool does to the world. Its annotations come from this. */
export type Effect = "read" | "show" | "write";

/** What a tool needs of the host. Without it, the tool is not listed. */
export type Need = "editor" | "git" | "writes";

/** Text of any length is paged for the tool; a `Page` is for a listing that pages itself. */
export type Output = string | Page | Content[];

export interface Tool<Shape extends z.ZodRawShape = z.ZodRawShape> {
  readonly name: string;
  readonly title: string;
  /** Says when to use the tool. It costs the user tokens on every turn. */
  readonly description: string;
  readonly input: Shape;
  readonly effect: Effect;
  /** Set on a read that is too quick to wait in the queue for heavy work. */
  readonly isLight?: boolean;
  readonly needs?: readonly Need[];
  run(input: z.infer<z.ZodObject<Shape>>, context: Context, position: Position): Promise<Output>;
}

export function defineTool<Shape extends z.ZodRawShape>(tool: Tool<Shape>): Tool {
  return tool;
}

/** Arguments that several tools share. */
export const shared = {
  line: z.int().min(1),
  path: z.string().min(1),
  scope: z.string().optional().describe("Only this folder or file"),
  glob: z.string().max(1000).optional(),
};
