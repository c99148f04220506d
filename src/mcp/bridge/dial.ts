import { spawn } from "node:child_process";
import { connect } from "node:net";
import { PortholeError } from "../../core/errors";
import type { LaunchCommand } from "../../core/launcher";
import type { WindowRecord } from "../../core/windows";
import { PeerTransport } from "../line-transport";
import { readOpening, writeOpening, type Identity, type Link, type Welcome } from "./link";

/** Throws a `PortholeError` if the window refuses this identity, and another if it is not reached. */
export async function dialWindow(window: WindowRecord, identity: Identity): Promise<Link> {
  const socket = connect({ path: window.socket });
  try {
    writeOpening(socket, { ...identity, secret: window.secret });
    const welcome = (await readOpening(socket)) as Welcome;
    if ("refusal" in welcome) throw new PortholeError("denied", welcome.refusal);
    return { transport: new PeerTransport(socket, socket), reads: welcome.reads };
  } catch (error) {
    socket.destroy();
    throw error;
  }
}

/** Starts another Porthole, which ends with its input. */
export function dialProcess({ command, args }: LaunchCommand): Link {
  const child = spawn(command, args, { stdio: ["pipe", "pipe", "inherit"], windowsHide: true });
  const transport = new PeerTransport(child.stdout, child.stdin);
  child.on("error", () => void transport.close());
  return { transport };
}
