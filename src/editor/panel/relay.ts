import { messageOf } from "../../core/errors";
import type { Progress } from "../../core/service";
import type { Connection } from "../../mcp/client";
import type { HostMessage, Method, Params, RequestMessage, Result } from "../../panel/messages";

interface CallOptions {
  signal: AbortSignal;
  onProgress: (progress: Progress) => void;
}

const methods: {
  [M in Method]: (
    connection: Connection,
    params: Params<M>,
    options: CallOptions,
  ) => Promise<Result<M>>;
} = {
  listTools: (connection) => connection.listTools(),
  callTool: (connection, { name, input }, options) => connection.callTool(name, input, options),
  listResources: (connection, { cursor }) => connection.listResources(cursor),
  listResourceTemplates: (connection) => connection.listResourceTemplates(),
  readResource: (connection, { uri }) => connection.readResource(uri),
  listPrompts: (connection) => connection.listPrompts(),
  getPrompt: (connection, { name, values }, options) => connection.getPrompt(name, values, options),
  complete: (connection, query) => connection.complete(query),
};

/** Carries a page's requests over one MCP connection, which it owns. */
export class Relay {
  private readonly running = new Map<number, AbortController>();
  private readonly listeners;

  constructor(
    private readonly connection: Connection,
    private readonly send: (message: HostMessage) => void,
    onLost: () => void,
  ) {
    this.listeners = [
      connection.onListChanged((list) => send({ type: "listChanged", list })),
      connection.onClose(onLost),
    ];
  }

  async answer<M extends Method>({ id, method, params }: RequestMessage<M>): Promise<void> {
    const controller = new AbortController();
    this.running.set(id, controller);
    try {
      const result = await methods[method](this.connection, params, {
        signal: controller.signal,
        onProgress: (progress) => this.send({ type: "progress", id, progress }),
      });
      this.send({ type: "result", id, result });
    } catch (error) {
      this.send({ type: "failure", id, message: messageOf(error) });
    } finally {
      this.running.delete(id);
    }
  }

  cancel(id: number): void {
    this.running.get(id)?.abort();
  }

  dispose(): void {
    for (const listener of this.listeners) listener.dispose();
    for (const controller of this.running.values()) controller.abort();
    // Closing fails where the server has gone first, and then nothing is left to release.
    this.connection.close().catch(() => undefined);
  }
}
