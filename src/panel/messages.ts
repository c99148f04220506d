import type {
  Completion,
  CompletionQuery,
  ListName,
  Progress,
  PromptInfo,
  PromptValues,
  RenderedPrompt,
  ResourceContents,
  ResourcePage,
  ResourceTemplate,
  ToolInfo,
  ToolResult,
} from "../core/service";

type Nothing = Record<string, never>;

/** What the page can ask of the server, through the MCP client in the extension host. */
interface Methods {
  listTools: [Nothing, ToolInfo[]];
  callTool: [{ name: string; input: Record<string, unknown> }, ToolResult];
  listResources: [{ cursor?: string }, ResourcePage];
  listResourceTemplates: [Nothing, ResourceTemplate[]];
  readResource: [{ uri: string }, ResourceContents];
  listPrompts: [Nothing, PromptInfo[]];
  getPrompt: [{ name: string; values: PromptValues }, RenderedPrompt];
  complete: [CompletionQuery, Completion];
}

export type Method = keyof Methods;
export type Params<M extends Method> = Methods[M][0];
export type Result<M extends Method> = Methods[M][1];

export type Status =
  | { kind: "connecting" | "connected" | "stopped" | "noFolder" }
  | { kind: "failed"; message: string };

/** The page names an action and never a command, so it can run nothing else. */
export type Action = "startServer" | "showLog" | "openFolder" | "openSettings";

export interface RequestMessage<M extends Method = Method> {
  type: "request";
  id: number;
  method: M;
  params: Params<M>;
}

export interface ExportMessage {
  type: "export";
  csv: string;
  rows: number;
  /** Whether these are all the rows of the query. */
  complete: boolean;
}

export type PageMessage =
  | RequestMessage
  | ExportMessage
  | { type: "cancel"; id: number }
  | { type: "loaded" }
  | { type: "action"; action: Action }
  | { type: "copy"; text: string };

export type HostMessage =
  | { type: "status"; status: Status }
  | { type: "listChanged"; list: ListName }
  | { type: "progress"; id: number; progress: Progress }
  | { type: "result"; id: number; result: Result<Method> }
  | { type: "failure"; id: number; message: string };
