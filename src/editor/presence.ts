import { newToken } from "../core/access/token";
import { messageOf } from "../core/errors";
import type { Disposable } from "../core/events";
import type { Host } from "../core/host";
import { rememberWindow } from "../core/last-window";
import { refreshLauncher } from "../core/launcher";
import type { Service } from "../core/service";
import { version } from "../core/version";
import { realFolder, removeWindow, reserveWindow, writeWindow } from "../core/windows";
import { SocketServer } from "../mcp/bridge/socket-server";

const STOPPED =
  "Porthole's server is stopped in the window that has this folder open. Run Porthole: Start Server there.";

/**
 * What lets `porthole connect` find this window: its socket, its record and the launcher. They
 * stay while the server is stopped, or a bridge would see no window and serve the folder itself.
 */
export class Presence {
  private readonly opened = Date.now();
  private readonly secret = newToken();
  private readonly server: SocketServer;
  private readonly subscription: Disposable;
  private place?: { file: string; socket: string };
  private steps = Promise.resolve();

  constructor(
    service: Service,
    private readonly host: Host,
    isServing: () => Promise<boolean>,
  ) {
    this.server = new SocketServer(service, {
      secret: this.secret,
      log: host.log,
      obstacle: async () => ((await isServing()) ? undefined : STOPPED),
    });
    const publish = () => {
      void this.enqueue(() => rememberWindow(host));
      void this.enqueue(() => this.publish());
    };
    this.subscription = host.onDidChange(publish);
    publish();
    void this.enqueue(() => refreshLauncher(host));
  }

  /** Ends each bridge's connection. It comes back at once, and is admitted afresh. */
  disconnect(): void {
    this.server.disconnect();
  }

  close(): Promise<void> {
    this.subscription.dispose();
    this.server.close();
    return this.enqueue(async () => {
      // The first step may have been about to listen.
      this.server.close();
      if (this.place) await removeWindow(this.place.file, this.place.socket);
    });
  }

  private async publish(): Promise<void> {
    const { host, opened, secret } = this;
    if (!this.place) {
      const place = await reserveWindow(host.stateFolder);
      await this.server.listen(place.socket);
      this.place = place;
    }
    const { file, socket } = this.place;
    const folders = await Promise.all(host.folders().map(({ path }) => realFolder(path)));
    await writeWindow(file, { pid: process.pid, folders, socket, version, opened, secret });
  }

  private enqueue(step: () => Promise<void>): Promise<void> {
    return (this.steps = this.steps.then(step).catch((error: unknown) => {
      this.host.log.error(
        `Cannot prepare for porthole connect (${messageOf(error)}). Check that you can write to ${this.host.stateFolder}.`,
      );
    }));
  }
}
