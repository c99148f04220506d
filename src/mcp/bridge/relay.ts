import {
  SUBSCRIPTION_ID_META_KEY,
  type JSONRPCMessage,
  type JSONRPCNotification,
  type JSONRPCRequest,
  type JSONRPCResponse,
  type RequestId,
  type Transport,
} from "@modelcontextprotocol/server";
import { PortholeError } from "../../core/errors";
import { errorResponse, toProtocolError } from "../errors";
import type { Link } from "./link";
import { changesMissed, Session } from "./session";

const UNKNOWN_OUTCOME =
  "The connection to Porthole ended during this call, so its outcome is unknown. It was not sent again. Check what changed before you repeat it.";
const NOT_SENT =
  "The editor window closed while this call waited for it, so nothing was changed. Open the folder in the editor, then call again.";
const TOO_OFTEN =
  "The connection to Porthole ended each time that this request was sent. Check the editor's log, or ask for less.";
const MAX_ATTEMPTS = 3;

interface Pending {
  readonly request: JSONRPCRequest;
  /** Absent while the request is held. */
  link?: Link;
  failures: number;
  /** The last progress that the client heard. A second attempt stays silent until it is past it. */
  progress?: number;
  /** Whether the client has heard that this `subscriptions/listen` is open. */
  acknowledged?: boolean;
}

/**
 * Carries one client's conversation over one link after another. A request is answered once, by
 * the link that it was last sent on, and only one that changes nothing is ever sent twice.
 */
export class Relay {
  private link?: Link;
  /** Links that were left while a write ran on them. Each closes with its last answer. */
  private readonly retired = new Set<Link>();
  private reads = new Set<string>();
  private readonly pending = new Map<unknown, Pending>();
  private readonly session = new Session((message) => this.tell(message));

  constructor(
    private readonly client: Transport,
    /** The current link has ended. Requests are held until there is another. */
    private readonly onLost: () => void,
  ) {
    client.onmessage = (message) => this.fromClient(message);
  }

  /** Moves to another link or, with none, starts to hold requests. */
  use(link: Link | undefined): void {
    if (this.link) this.retired.add(this.link);
    this.link = link;
    for (const pending of this.pending.values()) {
      if (!this.isWrite(pending)) pending.link = undefined;
    }
    this.closeIdle();
    if (!link) return;

    if (link.reads) this.reads = new Set(link.reads);
    link.transport.onmessage = (message) => this.fromLink(link, message);
    link.transport.onclose = () => this.lose(link);
    void link.transport.start();
    const held = [...this.pending.values()].filter((pending) => !pending.link);
    for (const pending of held) pending.link = link;
    const requests = held.map(({ request }) => request);
    for (const message of this.session.resume(requests)) send(link, message);
  }

  /** A write that waited for a window must not run anywhere else. */
  refuseHeldWrites(): void {
    for (const pending of this.pending.values()) {
      if (!pending.link && this.isWrite(pending)) this.fail(pending, NOT_SENT);
    }
  }

  /** Ends every link. With a reason, each open request gets it as its answer. */
  close(reason?: string): void {
    if (reason !== undefined) {
      for (const pending of this.pending.values()) {
        this.fail(pending, pending.link && this.isWrite(pending) ? UNKNOWN_OUTCOME : reason);
      }
    }
    this.pending.clear();
    this.use(undefined);
  }

  private fromClient(message: JSONRPCMessage): void {
    let { link } = this;
    if ("method" in message) {
      this.session.note(message);
      if ("id" in message) {
        // A client takes a late answer to its ping for a dead server.
        if (!link && message.method === "ping") {
          this.tell({ jsonrpc: "2.0", id: message.id, result: {} });
          return;
        }
        this.pending.set(message.id, { request: message, link, failures: 0 });
      } else if (message.method === "notifications/cancelled") {
        link = this.pending.get(message.params?.requestId)?.link;
        this.pending.delete(message.params?.requestId);
      }
    }
    if (link) send(link, message);
    this.closeIdle();
  }

  private fromLink(link: Link, message: JSONRPCMessage): void {
    if (!("method" in message)) this.answer(link, message);
    else if (message.method === "notifications/progress") this.progress(link, message);
    else if (link !== this.link) return;
    else if (message.method === "notifications/subscriptions/acknowledged")
      this.acknowledge(message);
    else this.tell(message);
  }

  private answer(link: Link, response: JSONRPCResponse): void {
    const pending = this.pending.get(response.id);
    if (pending?.link !== link) {
      if (link === this.link) this.session.resumed(response);
      return;
    }
    this.pending.delete(response.id);
    if ("error" in response) this.session.forget(pending.request);
    this.tell(response);
    this.closeIdle();
  }

  private progress(link: Link, notification: JSONRPCNotification): void {
    const { progressToken, progress } = notification.params ?? {};
    const pending = [...this.pending.values()].find(
      (each) => each.link === link && each.request.params?._meta?.progressToken === progressToken,
    );
    if (!pending || Number(progress) <= (pending.progress ?? -Infinity)) return;
    pending.progress = Number(progress);
    this.tell(notification);
  }

  private acknowledge(notification: JSONRPCNotification): void {
    const pending = this.pending.get(notification.params?._meta?.[SUBSCRIPTION_ID_META_KEY]);
    if (!pending) return;
    const messages = pending.acknowledged ? changesMissed(notification) : [notification];
    pending.acknowledged = true;
    pending.failures = 0;
    for (const message of messages) this.tell(message);
  }

  private lose(link: Link): void {
    this.retired.delete(link);
    for (const pending of this.pending.values()) {
      if (pending.link !== link) continue;
      if (this.isWrite(pending)) this.fail(pending, UNKNOWN_OUTCOME);
      else if (++pending.failures === MAX_ATTEMPTS) this.fail(pending, TOO_OFTEN);
      else pending.link = undefined;
    }
    if (link !== this.link) return;
    this.link = undefined;
    this.onLost();
  }

  private closeIdle(): void {
    for (const link of this.retired) {
      if ([...this.pending.values()].some((pending) => pending.link === link)) continue;
      this.retired.delete(link);
      void link.transport.close();
    }
  }

  /** A tool that is not known to only read counts as a write. */
  private isWrite({ request: { method, params } }: Pending): boolean {
    return method === "tools/call" && !this.reads.has(params?.name as string);
  }

  private fail({ request }: Pending, text: string): void {
    this.pending.delete(request.id);
    this.session.forget(request);
    this.tell(failure(request.id, text));
  }

  private tell(message: JSONRPCMessage): void {
    void this.client.send(message);
  }
}

function failure(id: RequestId, text: string): JSONRPCMessage {
  return errorResponse(id, toProtocolError(new PortholeError("unavailable", text)));
}

function send({ transport }: Link, message: JSONRPCMessage): void {
  // A link that cannot send has closed, and `lose` answers for what was on it.
  transport.send(message).catch(() => undefined);
}
