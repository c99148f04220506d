import { watch, type FSWatcher } from "node:fs";
import type { Transport } from "@modelcontextprotocol/server";
import { messageOf, PortholeError } from "../../core/errors";
import type { Log } from "../../core/host";
import { makePrivateFolder } from "../../core/state";
import { listWindows, windowHolding, windowsFolder, type WindowRecord } from "../../core/windows";
import { refusingTransport } from "./admit";
import { dialWindow } from "./dial";
import type { Identity, Link } from "./link";
import { Relay } from "./relay";

const HOLD_MILLISECONDS = 10_000;
/** Only for what the watch on the records misses. */
const POLL_MILLISECONDS = 3000;

/** What serves the folder while no window has it. */
export interface Fallback {
  /** The bridge opens it again when this changes. */
  name(): string;
  /** `lastFolder` is where the last window had its root, which the client's paths start from. */
  open(lastFolder: string | undefined): Promise<Link>;
}

export interface BridgeOptions {
  /** Absolute, with links resolved. */
  readonly folder: string;
  readonly stateFolder: string;
  readonly identity: Identity;
  readonly fallback: Fallback;
  readonly log: Log;
  /** How long requests wait for a window that went away. */
  readonly holdMilliseconds?: number;
}

type State =
  | { readonly kind: "starting" | "closed" }
  | { readonly kind: "window" | "unreachable"; readonly socket: string }
  | { readonly kind: "holding"; readonly timer: NodeJS.Timeout }
  | { readonly kind: "abandoned" }
  | { readonly kind: "fallback"; readonly name: string };

/**
 * Decides where a client's requests go. From a window, the only way to the fallback or to a window
 * further out is through holding, and then abandoned, because the window may only be reloading.
 */
export class Bridge {
  private state: State = { kind: "starting" };
  private lastFolder?: string;
  private readonly relay: Relay;
  private looking = Promise.resolve();
  private isLookDue = false;
  private watcher?: FSWatcher;
  private poll?: NodeJS.Timeout;
  private finish?: (failure?: Error) => void;

  constructor(
    private readonly client: Transport,
    private readonly options: BridgeOptions,
  ) {
    this.relay = new Relay(client, () => this.lost());
    client.onclose = () => this.close();
    client.onerror = (error) => options.log.warn(error.message);
  }

  /** Resolves when the client has gone or after `close`. Rejects if it can no longer be served. */
  async run(): Promise<void> {
    const finished = new Promise<Error | undefined>((resolve) => (this.finish = resolve));
    this.poll = setInterval(() => this.look(), POLL_MILLISECONDS);
    this.looking = this.watchRecords();
    this.look();
    const failure = await finished;
    await this.looking;
    this.watcher?.close();
    if (failure) throw failure;
  }

  close(failure?: Error): void {
    if (this.isClosed()) return;
    this.enter({ kind: "closed" });
    clearInterval(this.poll);
    this.relay.close(failure?.message);
    void this.client.close();
    this.finish?.(failure);
  }

  private async watchRecords(): Promise<void> {
    const folder = windowsFolder(this.options.stateFolder);
    try {
      await makePrivateFolder(folder);
      this.watcher = watch(folder, () => this.look()).on("error", () => this.watcher?.close());
    } catch {
      // The poll still finds a window, a little later.
    }
  }

  /** Looks run one at a time, and one that is due stands for all that are asked for meanwhile. */
  private look(): void {
    if (this.isLookDue) return;
    this.isLookDue = true;
    this.looking = this.looking
      .then(() => this.route())
      .catch((error: unknown) => this.close(error as Error));
  }

  private async route(): Promise<void> {
    this.isLookDue = false;
    const { folder, stateFolder, fallback, log } = this.options;
    const found = windowHolding(await listWindows(stateFolder), folder);
    const { state } = this;
    if (state.kind === "closed") return;
    if (!found || found.folder.length < (this.lastFolder?.length ?? 0)) {
      if (state.kind === "window" || state.kind === "unreachable") this.hold();
      if (this.state.kind === "holding") return;
    }
    if (found) return this.join(found.window, found.folder);

    const name = fallback.name();
    if (state.kind === "fallback" && state.name === name) return;
    const link = await fallback.open(this.lastFolder);
    log.info(`No window has ${folder} open. Going on without the editor.`);
    this.relay.refuseHeldWrites();
    this.move(link, { kind: "fallback", name });
  }

  private async join(window: WindowRecord, folder: string): Promise<void> {
    const { identity, log } = this.options;
    const { socket } = window;
    const isAt = (kind: State["kind"]) =>
      this.state.kind === kind && "socket" in this.state && this.state.socket === socket;
    if (isAt("window")) {
      this.lastFolder = folder;
      return;
    }
    let link: Link;
    let kind: "window" | "unreachable" = "window";
    try {
      link = await dialWindow(window, identity);
      log.info(`Connected to the window that has ${folder} open.`);
    } catch (error) {
      if (error instanceof PortholeError) throw error;
      if (this.state.kind === "holding" || isAt("unreachable")) return;
      const obstacle = `The window that has this folder open does not answer (${messageOf(error)}). Reload that window.`;
      log.warn(obstacle);
      link = { transport: refusingTransport(obstacle, log) };
      kind = "unreachable";
    }
    if (folder !== this.lastFolder) this.relay.refuseHeldWrites();
    this.lastFolder = folder;
    this.move(link, { kind, socket });
  }

  private move(link: Link, state: State): void {
    if (this.isClosed()) {
      void link.transport.close();
      return;
    }
    const isFirst = this.state.kind === "starting";
    this.enter(state);
    this.relay.use(link);
    if (isFirst) void this.client.start();
  }

  private lost(): void {
    if (this.state.kind === "fallback") {
      const cause = "Porthole has stopped serving this client, whose access may have been revoked.";
      this.close(new PortholeError("denied", `${cause} Check it with porthole client.`));
      return;
    }
    this.hold();
    this.look();
  }

  private hold(): void {
    const timer = setTimeout(() => {
      this.enter({ kind: "abandoned" });
      this.relay.refuseHeldWrites();
      this.look();
    }, this.options.holdMilliseconds ?? HOLD_MILLISECONDS);
    this.enter({ kind: "holding", timer });
    this.relay.use(undefined);
    this.options.log.info("The window has gone. Waiting for it to come back.");
  }

  private enter(state: State): void {
    if (this.state.kind === "holding") clearTimeout(this.state.timer);
    this.state = state;
  }

  private isClosed(): boolean {
    return this.state.kind === "closed";
  }
}
