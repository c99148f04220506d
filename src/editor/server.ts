import * as vscode from "vscode";
import { newToken, ownerAuthenticator } from "../core/access/token";
import { messageOf } from "../core/errors";
import type { Disposable } from "../core/events";
import type { Host } from "../core/host";
import type { Service } from "../core/service";
import { Presence } from "./presence";

export type ServerState =
  | { readonly kind: "stopped" | "starting" }
  | { readonly kind: "running"; readonly url: string; readonly token: string }
  | { readonly kind: "failed"; readonly message: string };

/**
 * This window's HTTP server: stopped or failed → starting → running or failed, and from any state
 * to stopped. Transitions run one at a time, in the order asked for, and never reject.
 */
export class LocalServer implements Disposable {
  private current: ServerState = { kind: "stopped" };
  private readonly stateChanged = new vscode.EventEmitter<ServerState>();
  readonly onDidChangeState = this.stateChanged.event;

  private transitions = Promise.resolve();
  private listener: { close(): Promise<void> } | undefined;
  /** The settings last acted on. Only a change to them overrides Start Server or Stop Server. */
  private followed: { enabled: boolean; port: number } | undefined;
  private readonly subscription: Disposable;
  private readonly presence: Presence;
  private withdrawn: Promise<void> | undefined;

  constructor(
    private readonly service: Service,
    private readonly host: Host,
  ) {
    // The socket needs no port, so it also serves while the HTTP server has failed.
    this.presence = new Presence(
      service,
      host,
      async () => (await this.settled()).kind !== "stopped",
    );
    const follow = () => void this.enqueue(() => this.followSettings());
    this.subscription = host.onDidChange(follow);
    follow();
  }

  get state(): ServerState {
    return this.current;
  }

  /** Resolves once the server is running or has failed. */
  start(): Promise<void> {
    return this.enqueue(() => this.listen());
  }

  stop(): Promise<void> {
    return this.enqueue(() => this.close());
  }

  /** The state after the transitions that are under way. */
  async settled(): Promise<ServerState> {
    await this.transitions;
    return this.current;
  }

  dispose(): void {
    this.subscription.dispose();
    this.stateChanged.dispose();
    // At once, so that a bridge takes a closing window for a reload, and not for Stop Server.
    this.withdrawn = this.presence.close();
    void this.stop();
  }

  private enqueue(transition: () => Promise<void>): Promise<void> {
    this.transitions = this.transitions.then(transition).catch((error: unknown) => {
      const message = messageOf(error);
      // A wrong setting leaves a running server up, to give each client this same message.
      if (!this.listener) this.enter({ kind: "failed", message });
      this.host.log.error(message);
    });
    return this.transitions;
  }

  private async followSettings(): Promise<void> {
    const wasStopped = this.current.kind === "stopped";
    const before = this.followed;
    let settings;
    try {
      settings = this.host.settings();
    } catch (error) {
      if (wasStopped && before) return;
      throw error;
    }
    const { "server.enabled": enabled, "server.port": port } = settings;
    this.followed = { enabled, port };
    const wanted = enabled === before?.enabled ? !wasStopped : enabled;
    if (!wanted || port !== before?.port) await this.close();
    if (wanted) await this.listen();
  }

  private async listen(): Promise<void> {
    if (this.listener) return;
    this.enter({ kind: "starting" });
    const { serveHttp } = await import("../mcp/http");
    const token = newToken();
    const listener = await serveHttp(this.service, {
      port: this.host.settings()["server.port"],
      log: this.host.log,
      authenticate: ownerAuthenticator(token),
    });
    this.listener = listener;
    this.enter({ kind: "running", url: listener.url, token });
    this.host.log.info(`The server is running at ${listener.url}.`);
  }

  private async close(): Promise<void> {
    const { listener } = this;
    this.listener = undefined;
    await Promise.all([listener?.close(), this.withdrawn]);
    if (this.current.kind !== "stopped") this.enter({ kind: "stopped" });
    if (listener) this.host.log.info("The server has stopped.");
  }

  private enter(state: ServerState): void {
    if ((state.kind === "stopped") !== (this.current.kind === "stopped"))
      this.presence.disconnect();
    this.current = state;
    this.stateChanged.fire(state);
  }
}
