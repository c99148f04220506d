import { Socket } from "node:net";
import { PortholeError } from "../../errors";
import { formatBytes } from "../../words";
import type { Value } from "../types";
import type { Driver, Login, Select, Session, Sink } from "./driver";
import type { DatabaseLimits } from "./limits";

/** A session with its socket, which alone can end whatever the driver is waiting for. */
export class Link {
  /** Whether the server may still be working on a statement. */
  private isRunning = false;

  private constructor(
    readonly driver: Driver,
    private readonly session: Session,
    private readonly socket: Socket,
    private readonly limits: DatabaseLimits,
  ) {}

  static async open(driver: Driver, login: Login, limits: DatabaseLimits, signal: AbortSignal) {
    const socket = createSocket();
    try {
      const opening = within(limits.connectMilliseconds, driver.open(socket, login));
      return new Link(driver, await unlessAborted(signal, opening), socket, limits);
    } catch (error) {
      socket.destroy();
      throw error;
    }
  }

  async begin(): Promise<void> {
    const { queryMilliseconds, answerMilliseconds } = this.limits;
    this.socket.ref();
    await this.session.begin(queryMilliseconds + answerMilliseconds);
  }

  async read(sql: string, params: readonly (string | null)[], sink: Sink): Promise<void> {
    const { socket, limits } = this;
    let rowStart = socket.bytesRead;
    /** What made Porthole, and not the server, give the statement up. */
    let ownFailure: unknown;
    let giveUp: (error: unknown) => void;
    const givenUp = new Promise<never>((_, reject) => {
      giveUp = (error) => {
        ownFailure = error;
        reject(error instanceof Error ? error : new Error(String(error)));
        socket.destroy();
      };
    });
    const fits = () => {
      if (socket.bytesRead - rowStart <= limits.rowBytes) return true;
      const message = `A row is over the limit of ${formatBytes(limits.rowBytes)}. Select fewer columns, or part of the long one.`;
      giveUp(new PortholeError("limit", message));
      return false;
    };
    // Both drivers hold a whole row in memory before they show any of it.
    const watch = setInterval(() => (socket.destroyed ? clearInterval(watch) : fits()), 10).unref();
    const row = (values: Value[]) => {
      if (!fits()) return false;
      rowStart = socket.bytesRead;
      try {
        return sink.row(values);
      } catch (error) {
        giveUp(error);
        return false;
      }
    };
    this.isRunning = true;
    try {
      const reading = this.session.read(sql, params, { ...sink, row });
      this.isRunning = !(await Promise.race([givenUp, reading]));
    } catch (error) {
      // A lost session is not cancelled: after a restart, its number may be someone else's.
      if (error !== ownFailure) this.isRunning = false;
      throw error;
    } finally {
      clearInterval(watch);
    }
  }

  readonly select: Select = async (sql, params = []) => {
    const rows: Value[][] = [];
    await this.read(sql, params, { columns: () => undefined, row: (row) => rows.push(row) > 0 });
    return rows;
  };

  /** Leaves the session as new and no longer holding the process open, or else returns false. */
  async rest(): Promise<boolean> {
    if (this.isRunning || this.socket.destroyed) return false;
    try {
      await within(this.limits.answerMilliseconds, this.session.reset());
      this.socket.unref();
      return true;
    } catch {
      return false;
    }
  }

  async close(): Promise<void> {
    if (!this.isRunning) {
      this.session.end();
      this.socket.destroySoon();
      return;
    }
    this.isRunning = false;
    this.socket.destroy();
    const other = createSocket();
    // If this fails, the server's own time limit ends the statement.
    await within(this.limits.answerMilliseconds, this.session.cancel(other)).catch(() => undefined);
    other.destroySoon();
    if (other.connecting) other.destroy();
  }
}

function createSocket(): Socket {
  return new Socket().setNoDelay().on("error", () => undefined);
}

export function within<T>(milliseconds: number, work: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const late = () => reject(new Error(`No answer in ${milliseconds / 1000} s`));
    const timer = setTimeout(late, milliseconds).unref();
    void work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

export function unlessAborted<T>(signal: AbortSignal, work: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = () => reject(signal.reason as Error);
    if (signal.aborted) abort();
    signal.addEventListener("abort", abort);
    void work.then(resolve, reject).finally(() => signal.removeEventListener("abort", abort));
  });
}
