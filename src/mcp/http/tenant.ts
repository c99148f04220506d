import type { IncomingMessage, ServerResponse } from "node:http";
import { setImmediate } from "node:timers/promises";
import { classifyInboundRequest } from "@modelcontextprotocol/server";
import type { Client } from "../../core/access/client";
import { revoked } from "../../core/access/clients";
import type { Disposable } from "../../core/events";
import type { Log } from "../../core/host";
import type { Service } from "../../core/service";
import { quote } from "../../core/words";
import { Calls } from "../calls";
import { Exchanges } from "./exchanges";
import { Sessions, type SessionLimits } from "./sessions";
import { SparseLog } from "./sparse-log";
import { SseSessions } from "./sse";

/**
 * All that one credential holds on the server. No table and no limit is shared between two, so
 * neither can find, evict or use up what is the other's.
 */
export class Tenant {
  readonly log: SparseLog;
  readonly calls: Calls;
  readonly legacy: Sessions;
  readonly modern: Exchanges;
  readonly sse: SseSessions;
  private readonly revocation: Disposable;

  constructor(
    service: Service,
    client: Client,
    log: Log,
    limits: SessionLimits,
    onRevoked: () => void,
  ) {
    this.log = new SparseLog(log, quote(client.name));
    this.calls = new Calls(service);
    this.legacy = new Sessions(this.calls.service, this.log, limits);
    this.modern = new Exchanges(this.calls.service, this.log, limits.count);
    this.sse = new SseSessions(this.calls.service, this.log, limits.count);
    this.revocation = service.clients.onRevoked(client, () => {
      onRevoked();
      this.calls.cancel(revoked(client.name));
      // One turn lets each cancelled call send its answer.
      void setImmediate().then(() => this.close());
    });
  }

  /** Serves Streamable HTTP, in the era that the request belongs to. */
  handle(client: Client, request: IncomingMessage, response: ServerResponse, body: unknown) {
    const era = isLegacy(request, body) ? this.legacy : this.modern;
    return era.handle(client, request, response, body);
  }

  async close(): Promise<void> {
    this.revocation.dispose();
    await Promise.all([this.legacy.close(), this.modern.close(), this.sse.close()]);
    this.log.flush();
  }
}

function isLegacy({ method = "", headers }: IncomingMessage, body: unknown): boolean {
  const { kind } = classifyInboundRequest({
    httpMethod: method,
    protocolVersionHeader: headers["mcp-protocol-version"]?.toString(),
    mcpMethodHeader: headers["mcp-method"]?.toString(),
    mcpNameHeader: headers["mcp-name"]?.toString(),
    body,
  });
  return kind === "legacy";
}
