import { PortholeError } from "../../errors";
import type { Disposable } from "../../events";
import type { DatabaseLimits } from "./limits";
import { type Link, unlessAborted, within } from "./link";

/** A few sessions of one connection. Each use is a read-only transaction under the time limit. */
export class Pool implements Disposable {
  private readonly idle = new Map<Link, NodeJS.Timeout>();
  private readonly uses = new Map<AbortController, Promise<unknown>>();
  private isDisposed = false;

  constructor(
    private readonly open: (signal: AbortSignal) => Promise<Link>,
    private readonly limits: DatabaseLimits,
  ) {}

  async use<T>(cancelled: AbortSignal, work: (link: Link) => Promise<T>): Promise<T> {
    const { queryMilliseconds, sessions } = this.limits;
    const stop = new AbortController();
    const cancel = () => stop.abort(cancelled.reason);
    const timer = setTimeout(() => {
      const message = `The query was stopped at the limit of ${queryMilliseconds / 1000} s. Narrow it with WHERE, or see its plan with EXPLAIN.`;
      stop.abort(new PortholeError("limit", message));
    }, queryMilliseconds);
    cancelled.addEventListener("abort", cancel);
    try {
      cancelled.throwIfAborted();
      while (this.uses.size >= sessions)
        await unlessAborted(stop.signal, Promise.race(this.uses.values()));
      if (this.isDisposed) throw closed();
      const running = this.run(stop.signal, work).finally(() => this.uses.delete(stop));
      this.uses.set(stop, Promise.allSettled([running]));
      return await running;
    } finally {
      clearTimeout(timer);
      cancelled.removeEventListener("abort", cancel);
    }
  }

  dispose(): void {
    this.isDisposed = true;
    for (const stop of this.uses.keys()) stop.abort(closed());
    for (const link of this.idle.keys()) void this.take(link).close();
  }

  private async run<T>(signal: AbortSignal, work: (link: Link) => Promise<T>): Promise<T> {
    const awake = await this.wake();
    const link = awake ?? (await this.open(signal));
    try {
      if (!awake) await unlessAborted(signal, link.begin());
      signal.throwIfAborted();
      return await unlessAborted(signal, work(link));
    } finally {
      if (!signal.aborted && (await link.rest()) && !this.isDisposed) {
        const expire = () => void this.take(link).close();
        this.idle.set(link, setTimeout(expire, this.limits.idleMilliseconds).unref());
      } else await link.close();
    }
  }

  /** An idle session that still answers. None does after the server restarts. */
  private async wake(): Promise<Link | undefined> {
    for (const link of this.idle.keys()) {
      try {
        await within(this.limits.answerMilliseconds, this.take(link).begin());
        return link;
      } catch {
        await link.close();
      }
    }
    return undefined;
  }

  private take(link: Link): Link {
    clearTimeout(this.idle.get(link));
    this.idle.delete(link);
    return link;
  }
}

function closed(): PortholeError {
  return new PortholeError("unavailable", "The connection was changed or closed. Try again.");
}
