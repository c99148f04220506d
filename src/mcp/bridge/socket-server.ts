import { once } from "node:events";
import { chmod } from "node:fs/promises";
import { createServer, type Socket } from "node:net";
import * as z from "zod";
import { ownerAuthenticator } from "../../core/access/token";
import { messageOf, PortholeError } from "../../core/errors";
import type { Log } from "../../core/host";
import type { Service } from "../../core/service";
import { readOpening, writeOpening } from "./link";
import { reads } from "./reads";

interface SocketOptions {
  readonly secret: string;
  readonly log: Log;
  /** Why a bridge that connects now gets only refusals. */
  obstacle(): Promise<string | undefined>;
}

/** A window's end of `porthole connect`. It loads the protocol only when a bridge calls. */
export class SocketServer {
  private readonly sockets = new Set<Socket>();
  private readonly server = createServer((socket) => void this.accept(socket));

  constructor(
    private readonly service: Service,
    private readonly options: SocketOptions,
  ) {
    this.server.on("error", (error) => options.log.error(error.message));
  }

  async listen(path: string): Promise<void> {
    await once(this.server.listen({ path }), "listening");
    if (process.platform !== "win32") await chmod(path, 0o600);
  }

  /** Sends no farewell, which would end the subscriptions that the bridge is to carry over. */
  disconnect(): void {
    for (const socket of this.sockets) socket.destroy();
  }

  close(): void {
    this.server.close();
    this.disconnect();
  }

  private async accept(socket: Socket): Promise<void> {
    this.sockets.add(socket);
    socket.once("close", () => this.sockets.delete(socket));
    try {
      await this.serve(socket, await readOpening(socket));
    } catch (error) {
      // A probe for a live window closes without a word.
      if (socket.destroyed) return;
      this.options.log.warn(`Refused porthole connect: ${messageOf(error)}`);
      writeOpening(socket, { refusal: messageOf(error) });
    }
    socket.destroySoon();
  }

  private async serve(socket: Socket, opening: unknown): Promise<void> {
    const { secret, log } = this.options;
    const { data: identity } = z
      .object({ secret: z.string(), client: z.string().optional(), token: z.string().optional() })
      .safeParse(opening);
    if (!identity || !ownerAuthenticator(secret)(identity.secret)) {
      throw new PortholeError("denied", "The window's secret is missing. Use porthole connect.");
    }
    const [{ admit }, { LineTransport }] = await Promise.all([
      import("./admit"),
      import("../line-transport"),
    ]);
    const obstacle = await this.options.obstacle();
    if (socket.destroyed) return;
    const transport = new LineTransport(socket, socket);
    const closed = admit(this.service, transport, { identity, log, obstacle });
    writeOpening(socket, { reads });
    await closed;
  }
}
