import { commands, Disposable, env, workspace, type Webview } from "vscode";
import { messageOf } from "../../core/errors";
import type { Action, HostMessage, PageMessage, Status } from "../../panel/messages";
import type { LocalServer } from "../server";
import { exportCsv } from "./export";
import { Relay } from "./relay";

const actionCommands: Record<Action, [command: string, ...parameters: string[]]> = {
  startServer: ["porthole.startServer"],
  showLog: ["porthole.showLog"],
  openFolder: ["vscode.openFolder"],
  openSettings: ["workbench.action.openSettings", "porthole."],
};

/** Keeps one page connected to the server. The address and the token stay on this side. */
export class Session {
  private readonly listeners: Disposable;
  private relay?: Relay;
  /** Grows with each disconnection, so that a connection that opens too late is dropped. */
  private generation = 0;
  private disposed = false;

  constructor(
    private readonly webview: Webview,
    private readonly server: LocalServer,
  ) {
    this.listeners = Disposable.from(
      webview.onDidReceiveMessage((message: PageMessage) => this.receive(message)),
      server.onDidChangeState(() => void this.connect()),
      workspace.onDidChangeWorkspaceFolders(() => {
        if (!this.relay || !workspace.workspaceFolders?.length) void this.connect();
      }),
    );
  }

  dispose(): void {
    this.disposed = true;
    this.listeners.dispose();
    this.disconnect();
  }

  private async receive(message: PageMessage): Promise<void> {
    switch (message.type) {
      case "loaded":
        return this.connect();
      case "request":
        if (this.relay) return this.relay.answer(message);
        this.send({ type: "failure", id: message.id, message: "The server is not connected." });
        return;
      case "cancel":
        this.relay?.cancel(message.id);
        return;
      case "copy":
        return env.clipboard.writeText(message.text);
      case "export":
        return exportCsv(message);
      case "action":
        // With the server running, it is only the connection that needs another try.
        if (message.action === "startServer" && this.server.state.kind === "running") {
          return this.connect();
        }
        await commands.executeCommand(...actionCommands[message.action]);
    }
  }

  private async connect(): Promise<void> {
    const { state } = this.server;
    if (!workspace.workspaceFolders?.length) this.reset({ kind: "noFolder" });
    else if (state.kind === "failed") this.reset({ kind: "failed", message: state.message });
    else if (state.kind === "stopped") this.reset({ kind: "stopped" });
    else {
      this.reset({ kind: "connecting" });
      if (state.kind === "running") await this.open(state.url, state.token);
    }
  }

  private async open(url: string, token: string): Promise<void> {
    const { generation } = this;
    const fail = (message: string) => {
      if (generation === this.generation) this.reset({ kind: "failed", message });
    };
    try {
      const { connectClient } = await import("../../mcp/client");
      const relay = new Relay(
        await connectClient({ url, token, name: "Porthole panel" }),
        (message) => this.send(message),
        () => fail("The connection to the server was lost."),
      );
      if (generation !== this.generation) {
        relay.dispose();
        return;
      }
      this.relay = relay;
      this.send({ type: "status", status: { kind: "connected" } });
    } catch (error) {
      fail(messageOf(error));
    }
  }

  private reset(status: Status): void {
    this.disconnect();
    this.send({ type: "status", status });
  }

  private disconnect(): void {
    this.generation++;
    this.relay?.dispose();
    this.relay = undefined;
  }

  private send(message: HostMessage): void {
    if (!this.disposed) void this.webview.postMessage(message);
  }
}
