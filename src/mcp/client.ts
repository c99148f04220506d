import {
  Client,
  ProtocolError,
  ResourceNotFoundError,
  StreamableHTTPClientTransport,
} from "@modelcontextprotocol/client";
import { messageOf, PortholeError, type ErrorKind } from "../core/errors";
import { Emitter, type Disposable } from "../core/events";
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
import { version } from "../core/version";

export interface ConnectOptions {
  readonly url: string;
  readonly token: string;
  /** What the server's log calls this client. */
  readonly name: string;
}

export interface CallOptions {
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
}

/** A real MCP client of a Porthole server, in plain types. A failure is a `PortholeError`. */
export interface Connection {
  listTools(): Promise<ToolInfo[]>;
  /** Waits until the tool ends or `signal` aborts, which rejects with the kind `cancelled`. */
  callTool(name: string, args: Record<string, unknown>, options?: CallOptions): Promise<ToolResult>;
  /** One page. */
  listResources(cursor?: string): Promise<ResourcePage>;
  listResourceTemplates(): Promise<ResourceTemplate[]>;
  readResource(uri: string): Promise<ResourceContents>;
  /** The protocol does not carry an argument's `default` or `enum`; `complete` offers the choices. */
  listPrompts(): Promise<PromptInfo[]>;
  getPrompt(name: string, values: PromptValues, options?: CallOptions): Promise<RenderedPrompt>;
  complete(query: CompletionQuery): Promise<Completion>;
  onListChanged(listener: (list: ListName) => void): Disposable;
  /** Fires once, when the server goes away or after `close`. */
  onClose(listener: () => void): Disposable;
  close(): Promise<void>;
}

/** The SDK has no way to switch its timeout off. This is the longest delay that a timer takes. */
const NO_TIMEOUT = 2 ** 31 - 1;

export async function connectClient({ url, token, name }: ConnectOptions): Promise<Connection> {
  const client = new Client({ name, version }, { versionNegotiation: { mode: "auto" } });
  const listChanged = new Emitter<ListName>();
  const closed = new Emitter();
  for (const list of ["tools", "resources", "prompts"] as const) {
    client.setNotificationHandler(`notifications/${list}/list_changed`, () =>
      listChanged.emit(list),
    );
  }

  let closing: Promise<void> | undefined;
  const close = () => (closing ??= client.close().finally(() => closed.emit()));
  try {
    const requestInit = { headers: { authorization: `Bearer ${token}` } };
    await client.connect(new StreamableHTTPClientTransport(new URL(url), { requestInit }));
    const stream = await client.listen({
      toolsListChanged: true,
      resourcesListChanged: true,
      promptsListChanged: true,
    });
    // With no session, the end of this stream is the only sign that the server has gone.
    void stream.closed.then(close);
  } catch (error) {
    await close();
    throw new PortholeError(
      "unavailable",
      `Cannot connect to ${url} (${messageOf(error)}). Check that the server runs and that the token is current.`,
    );
  }
  return { ...requestsOf(client), onListChanged: listChanged.on, onClose: closed.on, close };
}

/** The casts narrow the protocol's types to the part of them that a Porthole server sends. */
function requestsOf(client: Client): Omit<Connection, "onListChanged" | "onClose" | "close"> {
  return {
    listTools: async () => (await settle(client.listTools())).tools as unknown as ToolInfo[],
    async callTool(name, args, { signal, onProgress } = {}) {
      const call = client.callTool(
        { name, arguments: args },
        {
          signal,
          timeout: NO_TIMEOUT,
          onprogress:
            onProgress &&
            (({ progress, total, message = "" }) => onProgress({ progress, total, message })),
        },
      );
      const { content, isError, _meta } = await settle(call, signal);
      const view = _meta?.["porthole/view"];
      return {
        content,
        ...(isError && { isError }),
        ...(view !== undefined && { _meta: { "porthole/view": view } }),
      } as ToolResult;
    },
    async listResources(cursor) {
      // The SDK's own `listResources` would read every page.
      const request = client.request({ method: "resources/list", params: { cursor } });
      const { resources, nextCursor } = await settle(request);
      return { resources, nextCursor };
    },
    listResourceTemplates: async () =>
      (await settle(client.listResourceTemplates())).resourceTemplates as ResourceTemplate[],
    readResource: async (uri) =>
      (await settle(client.readResource({ uri }))).contents[0] as ResourceContents,
    listPrompts: async () =>
      (await settle(client.listPrompts())).prompts.map(
        (prompt) => ({ ...prompt, origin: prompt._meta?.["porthole/origin"] }) as PromptInfo,
      ),
    async getPrompt(name, values, { signal } = {}) {
      const prompt = await settle(
        client.getPrompt({ name, arguments: values }, { signal, timeout: NO_TIMEOUT }),
        signal,
      );
      const texts = prompt.messages.flatMap(({ content }) =>
        content.type === "text" ? content.text : [],
      );
      return { description: prompt.description ?? "", text: texts.join("\n\n") };
    },
    async complete({ of, argument, value, known }) {
      const request = client.complete({
        ref:
          "prompt" in of
            ? { type: "ref/prompt", name: of.prompt }
            : { type: "ref/resource", uri: of.uriTemplate },
        argument: { name: argument, value },
        context: { arguments: known },
      });
      const { values, total = values.length, hasMore = false } = (await settle(request)).completion;
      return { values, total, hasMore };
    },
  };
}

async function settle<T>(request: Promise<T>, signal?: AbortSignal): Promise<T> {
  try {
    return await request;
  } catch (error) {
    if (signal?.aborted) throw new PortholeError("cancelled", "The call was cancelled.");
    if (error instanceof ResourceNotFoundError) throw new PortholeError("not_found", error.message);
    if (error instanceof ProtocolError) {
      const data = error.data as { kind?: ErrorKind } | undefined;
      throw new PortholeError(data?.kind ?? "invalid", error.message);
    }
    throw new PortholeError(
      "unavailable",
      `The request failed (${messageOf(error)}). Check that the server runs, then try again.`,
    );
  }
}
