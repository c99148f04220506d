import type { IncomingMessage, ServerResponse } from "node:http";
import { toNodeHandler } from "@modelcontextprotocol/node";
import {
  createMcpHandler,
  type JSONRPCRequest,
  type McpHttpHandler,
} from "@modelcontextprotocol/server";
import type { Client } from "../../core/access/client";
import type { Log } from "../../core/host";
import type { Service } from "../../core/service";
import { Binding } from "../binding";
import { errorResponse, toProtocolError } from "../errors";
import { Refusal, sendJson } from "./guards";
import { admitListen, isListen } from "../listen";
import { Subscriptions } from "../subscriptions";

/**
 * Streamable HTTP from revision 2026-07-28, which has no sessions. Each request has a handler and
 * an event bus of its own, so one client's notifications cannot reach another's stream.
 */
export class Exchanges {
  private readonly handlers = new Set<McpHttpHandler>();
  private openListens = 0;

  constructor(
    private readonly service: Service,
    private readonly log: Log,
    private readonly maxListens: number,
  ) {}

  get count(): number {
    return this.openListens;
  }

  async handle(
    client: Client,
    request: IncomingMessage,
    response: ServerResponse,
    body: unknown,
  ): Promise<void> {
    const handler = createMcpHandler(() => new Binding(this.service, client, "modern"), {
      legacy: "reject",
      onerror: (error) => this.log.warn(error.message),
    });
    this.handlers.add(handler);
    response.once("close", () => this.handlers.delete(handler));

    const admitted = isListen(body) ? await this.listen(client, body, handler, response) : body;
    if (!response.writableEnded) await toNodeHandler(handler)(request, response, admitted);
  }

  async close(): Promise<void> {
    await Promise.all([...this.handlers].map((handler) => handler.close()));
  }

  /** Returns the request for the SDK to serve, or answers a refusal itself. */
  private async listen(
    client: Client,
    request: JSONRPCRequest,
    { notify }: McpHttpHandler,
    response: ServerResponse,
  ): Promise<JSONRPCRequest | undefined> {
    if (this.openListens >= this.maxListens) {
      throw new Refusal(
        503,
        `This client is at its limit of ${this.maxListens} subscription streams. Close one, then try again.`,
      );
    }
    const subscriptions = new Subscriptions(this.service, {
      listChanged: (list) => notify[`${list}Changed`](),
      resourceUpdated: (uri) => notify.resourceUpdated(uri),
    });
    this.openListens++;
    response.once("close", () => {
      this.openListens--;
      subscriptions.dispose();
    });
    try {
      return await admitListen(request, client, subscriptions);
    } catch (error) {
      sendJson(response, 200, errorResponse(request.id, toProtocolError(error)));
      return undefined;
    }
  }
}
