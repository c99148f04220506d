import { once } from "node:events";
import { owner } from "../../core/access/client";
import { PortholeError } from "../../core/errors";
import type { Host } from "../../core/host";
import { Porthole } from "../../core/porthole";
import type { Service } from "../../core/service";
import { serveStdio } from "../../mcp/stdio";
import { openHost } from "../host";
import { stderrLog } from "../log";
import { stopSignal } from "../signals";

export interface ServeOptions {
  readonly http?: boolean;
  readonly host?: string;
  readonly port?: string;
  readonly config?: string;
  readonly allowWrites?: boolean;
}

export async function serve(folders: readonly string[], options: ServeOptions): Promise<void> {
  if (!options.http && (options.host ?? options.port) !== undefined) {
    throw new PortholeError("invalid", "--host and --port apply to HTTP only. Add --http.");
  }
  const stopped = once(stopSignal(), "abort");
  const host = await openHost({ ...options, folders, log: stderrLog() });
  const porthole = new Porthole(host);
  try {
    if (options.http) await overHttp(porthole, host, options, stopped);
    else await overStdio(porthole, host, stopped);
  } finally {
    porthole.dispose();
  }
}

async function overStdio(service: Service, { log }: Host, stopped: Promise<unknown>) {
  const server = serveStdio(service, { client: owner("MCP client"), log });
  if (process.stdin.isTTY) log.info("Waiting for an MCP client on stdin. For a URL, add --http.");
  await Promise.race([server.closed, stopped]);
  await server.close();
}

async function overHttp(
  service: Service,
  host: Host,
  options: ServeOptions,
  stopped: Promise<unknown>,
) {
  const [{ serveHttp }, { newToken, ownerAuthenticator }] = await Promise.all([
    import("../../mcp/http"),
    import("../../core/access/token"),
  ]);
  const given = givenToken();
  const token = given ?? newToken();
  const server = await serveHttp(service, {
    host: options.host,
    port: options.port === undefined ? host.settings()["server.port"] : parsePort(options.port),
    log: host.log,
    authenticate: ownerAuthenticator(token),
  });
  console.log(`URL: ${server.url}${given === undefined ? `\nToken: ${token}` : ""}`);
  await stopped;
  await server.close();
}

function givenToken(): string | undefined {
  const token = process.env.PORTHOLE_TOKEN;
  if (token === undefined || /^[!-~]+$/.test(token)) return token;
  throw new PortholeError(
    "invalid",
    "PORTHOLE_TOKEN must be printable ASCII with no spaces, and not empty. Correct it, or unset it to get a fresh token.",
  );
}

function parsePort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65535) return Number(text);
  throw new PortholeError("invalid", `"${text}" is not a port. Give a number from 0 to 65535.`);
}
