import { InMemoryTransport, type Transport } from "@modelcontextprotocol/server";
import { owner, type Client } from "../../core/access/client";
import { PortholeError } from "../../core/errors";
import type { Log } from "../../core/host";
import type { Service } from "../../core/service";
import { serveStdio } from "../stdio";
import type { Identity } from "./link";

interface Admission {
  readonly identity: Identity;
  readonly log: Log;
  /** Why nothing may be served for now. */
  readonly obstacle?: string;
}

/** Serves a bridge as the client that it speaks for, until that is revoked. Throws for a stranger. */
export function admit(service: Service, transport: Transport, admission: Admission): Promise<void> {
  const { identity, log, obstacle } = admission;
  const client = identify(service.clients, identity);
  const served = obstacle === undefined ? service : refusing(obstacle);
  const server = serveStdio(served, { client, log, transport });
  const revocation = service.clients.onRevoked(client, () => void transport.close());
  return server.closed.then(() => revocation.dispose());
}

/** `admit`, for a service in this process. Returns the bridge's end. */
export function admitInProcess(service: Service, admission: Admission) {
  const [transport, far] = InMemoryTransport.createLinkedPair();
  return { transport, closed: admit(service, far, admission) };
}

/** A connection on which every request gets this refusal. */
export function refusingTransport(obstacle: string, log: Log): Transport {
  const [near, transport] = InMemoryTransport.createLinkedPair();
  serveStdio(refusing(obstacle), { client: owner("MCP client"), log, transport });
  return near;
}

export function identify(clients: Service["clients"], { client: name, token }: Identity): Client {
  const named = name === undefined ? undefined : clients.identify(name);
  if (token === undefined) return named ?? owner("MCP client");
  const holder = clients.authenticate(token);
  if (!holder) {
    throw new PortholeError(
      "denied",
      "The token in PORTHOLE_TOKEN is wrong, expired or revoked. Give a named client's token, or unset it.",
    );
  }
  if (named && named.id !== holder.id) {
    throw new PortholeError(
      "denied",
      "--client and PORTHOLE_TOKEN name different clients. Give only one of them.",
    );
  }
  return holder;
}

/** The handshake and the lists succeed, as a client that fails on those never tries again. */
function refusing(obstacle: string): Service {
  const fail = () => {
    throw new PortholeError("unavailable", obstacle);
  };
  const refuse = () => Promise.resolve().then(fail);
  const nothing = () => Promise.resolve([]);
  const silence = { dispose: () => undefined };
  return {
    clients: { authenticate: () => undefined, identify: fail, onRevoked: () => silence },
    throttle: () => undefined,
    onDidRecord: () => silence,
    instructions: () => obstacle,
    listTools: nothing,
    callTool: () => Promise.resolve({ content: [{ type: "text", text: obstacle }], isError: true }),
    listResources: () => Promise.resolve({ resources: [] }),
    listResourceTemplates: nothing,
    readResource: refuse,
    subscribe: () => Promise.resolve(silence),
    listPrompts: nothing,
    getPrompt: refuse,
    complete: refuse,
    onListChanged: () => silence,
  };
}
