import { setTimeout as sleep } from "node:timers/promises";

/** How long, in milliseconds, one request waits for a language service. */
export const patience = 20_000;

export const late = Symbol("late");

export function pause(milliseconds: number, signal?: AbortSignal): Promise<void> {
  return sleep(Math.max(0, milliseconds), undefined, { signal });
}

/** The editor's commands cannot be cancelled, so this only stops waiting for one. */
export async function within<T>(
  milliseconds: number,
  work: PromiseLike<T>,
  signal: AbortSignal,
): Promise<T | typeof late> {
  const done = new AbortController();
  const timer = pause(milliseconds, AbortSignal.any([signal, done.signal]));
  try {
    return await Promise.race([work, timer.then((): typeof late => late)]);
  } finally {
    done.abort();
  }
}

/** Whether `check` came true in time. */
export async function eventually(
  milliseconds: number,
  check: () => boolean | Promise<boolean>,
  signal?: AbortSignal,
): Promise<boolean> {
  const deadline = Date.now() + milliseconds;
  while (!(await check())) {
    if (Date.now() >= deadline) return false;
    await pause(40, signal);
  }
  return true;
}

/** Callers share a run of `work`, but never one that began before they asked. */
export function shareNextRun<T>(work: () => Promise<T>): () => Promise<T> {
  let running: Promise<unknown> = Promise.resolve();
  let next: Promise<T> | undefined;
  return () => {
    if (next) return next;
    next = running.then(() => {
      next = undefined;
      return work();
    });
    running = next.catch(() => undefined);
    return next;
  };
}

/** Like `Promise.all` over `map`, with at most `width` under way at once. */
export async function sideBySide<T, R>(
  items: readonly T[],
  width: number,
  work: (item: T) => Promise<R>,
): Promise<R[]> {
  const results: R[] = [];
  const queue = items.entries();
  const worker = async () => {
    for (const [index, item] of queue) results[index] = await work(item);
  };
  await Promise.all(Array.from({ length: width }, worker));
  return results;
}
