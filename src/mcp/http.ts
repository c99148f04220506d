import { once } from "node:events";
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { setImmediate } from "node:timers/promises";
import { classifyInboundRequest, ProtocolErrorCode } from "@modelcontextprotocol/server";
import type { Client } from "../core/access/client";
import { codeOf, messageOf, PortholeError } from "../core/errors";
import type { Log } from "../core/host";
import type { Service } from "../core/service";
import { Exchanges } from "./http/exchanges";
import {
  checkHostAndOrigin,
  checkMethod,
  identify,
  readJson,
  Refusal,
  refuse,
  sendJson,
} from "./http/guards";
import { Sessions, type SessionLimits } from "./http/sessions";

export interface HttpOptions {
  /** A loopback address. The default is 127.0.0.1. */
  readonly host?: string;
  /** With 0, the system picks a free one. */
  readonly port: number;
  readonly log: Log;
  /** Asked on every request, so a token stops working at once. */
  readonly authenticate: (token: string) => Client | undefined;
  readonly sessions?: Partial<SessionLimits>;
}

export interface HttpServer {
  /** Ends in `/mcp`. */
  readonly url: string;
  /** Cancels the calls in flight, ends every stream and frees the port. */
  close(): Promise<void>;
}

type Route = (request: IncomingMessage, response: ServerResponse) => void | Promise<void>;

const LOOPBACK_HOSTS = ["127.0.0.1", "localhost", "::1"];
const SESSION_LIMITS: SessionLimits = { idleMilliseconds: 30 * 60_000, count: 256 };

/** Serves Streamable HTTP, for both eras of the protocol on one URL. */
export async function serveHttp(service: Service, options: HttpOptions): Promise<HttpServer> {
  const { host = "127.0.0.1", port, log, authenticate } = options;
  const limits = { ...SESSION_LIMITS, ...options.sessions };
  const legacy = new Sessions(service, log, limits);
  const modern = new Exchanges(service, log, limits.count);

  const mcp: Route = async (request, response) => {
    const client = identify(request, authenticate);
    checkMethod(request, ["POST", "GET", "DELETE"]);
    const body = request.method === "POST" ? await readJson(request) : undefined;
    await (isLegacy(request, body) ? legacy : modern).handle(client, request, response, body);
  };
  const routes = new Map([
    ["/mcp", mcp],
    ["/health", probe("ok")],
    ["/ready", probe("ready")],
  ]);

  const server = createServer((request, response) => void dispatch(routes, request, response, log));
  const origin = await listen(server, host, port);
  server.on("error", (error) => log.error(`The HTTP server reported: ${error.message}`));

  const close = async () => {
    const closed = new Promise((resolve) => server.close(resolve));
    await Promise.all([legacy.close(), modern.close()]);
    // One turn lets each stream write its last message.
    await setImmediate();
    server.closeAllConnections();
    await closed;
  };
  let closing: Promise<void> | undefined;
  return { url: `${origin}/mcp`, close: () => (closing ??= close()) };
}

async function dispatch(
  routes: ReadonlyMap<string, Route>,
  request: IncomingMessage,
  response: ServerResponse,
  log: Log,
): Promise<void> {
  try {
    checkHostAndOrigin(request);
    const route = routes.get(request.url?.replace(/\/?(\?.*)?$/, "") ?? "");
    if (!route) throw new Refusal(404, "There is no such route. The MCP endpoint is /mcp.");
    await route(request, response);
  } catch (error) {
    if (request.socket.destroyed) return;
    const refusal =
      error instanceof Refusal
        ? error
        : new Refusal(500, messageOf(error), ProtocolErrorCode.InternalError);
    log.warn(`Refused an HTTP request with ${refusal.status}: ${refusal.message}`);
    if (response.headersSent) response.destroy();
    else refuse(request, response, refusal);
  }
}

function probe(status: string): Route {
  return (request, response) => {
    checkMethod(request, ["GET", "HEAD"]);
    sendJson(response, 200, { status });
  };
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

/** Returns the origin that the server can be reached at. */
async function listen(server: Server, host: string, port: number): Promise<string> {
  if (!LOOPBACK_HOSTS.includes(host)) {
    throw new PortholeError(
      "invalid",
      `Porthole listens on loopback only, not on ${host}. Use one of ${LOOPBACK_HOSTS.join(", ")}.`,
    );
  }
  try {
    await once(server.listen(port, host), "listening");
  } catch (error) {
    throw new PortholeError("unavailable", explainListenFailure(error, host, port));
  }
  const bound = server.address() as AddressInfo;
  return `http://${bound.family === "IPv6" ? `[${bound.address}]` : bound.address}:${bound.port}`;
}

function explainListenFailure(error: unknown, host: string, port: number): string {
  const another = "another port, or 0 for any free one.";
  switch (codeOf(error)) {
    case "EADDRINUSE":
      return `Port ${port} is taken. Stop the program that holds it, or choose ${another}`;
    case "EACCES":
      return `The system forbids port ${port}. Choose ${another}`;
    default:
      return `Cannot listen on ${host}, port ${port} (${messageOf(error)}). Choose 127.0.0.1 and ${another}`;
  }
}
