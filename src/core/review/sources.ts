import type { Context } from "../context";
import { messageOf, PortholeError } from "../errors";
import { count } from "../words";

export interface Pace {
  /** How many questions are put to the editor at once. With 1, everything runs in sequence. */
  readonly width: number;
  /** How long one source may take. */
  readonly milliseconds: number;
}

/** At most three slow sources follow one another, which keeps within a client's usual minute. */
export const usualPace: Pace = { width: 8, milliseconds: 18_000 };

/** Runs the sources of a review's context, none of which may hold the review up or fail it. */
export class Sources {
  readonly notes: string[] = [];

  constructor(
    readonly context: Context,
    private readonly pace: Pace,
  ) {}

  /**
   * Visits each item until the time is up. What a visit returns is kept, in the order of the items,
   * whatever becomes of the others. Only cancellation throws.
   */
  async collect<Item, Result>(
    subject: string,
    items: readonly Item[],
    visit: (item: Item, context: Context) => Promise<readonly Result[]>,
  ): Promise<Result[]> {
    const { context, pace } = this;
    context.signal.throwIfAborted();
    const stop = new AbortController();
    const abort = () => stop.abort();
    const stopped = new Promise((resolve) => stop.signal.addEventListener("abort", resolve));
    const timer = setTimeout(abort, pace.milliseconds);
    context.signal.addEventListener("abort", abort);

    const results = items.map((): readonly Result[] => []);
    const failures = new Set<string>();
    const queue = items.entries();
    const work = async () => {
      for (const [index, item] of queue) {
        if (stop.signal.aborted) return;
        context.progress(`Gathering ${subject}`, index, items.length);
        // A signal for each visit, as Node takes many listeners on one for a leak.
        const signal = AbortSignal.any([stop.signal]);
        try {
          results[index] = await visit(item, { ...context, signal });
        } catch (error) {
          if (!signal.aborted) failures.add(this.explain(subject, error));
        }
      }
    };
    // A service may ignore its signal, so it is not waited for.
    await Promise.race([Promise.all(Array.from({ length: pace.width }, work)), stopped]);
    clearTimeout(timer);
    context.signal.removeEventListener("abort", abort);
    context.signal.throwIfAborted();

    const [failure] = failures;
    const late = `No answer came within ${count(pace.milliseconds / 1000, "second")}.`;
    const cause = stop.signal.aborted ? late : failure;
    if (cause) this.notes.push(`Some ${subject} may be missing. ${cause}`);
    return results.flat();
  }

  /** Runs two independent parts side by side. */
  async both<First, Second>(
    first: () => Promise<First>,
    second: () => Promise<Second>,
  ): Promise<[First, Second]> {
    return this.pace.width > 1 ? Promise.all([first(), second()]) : [await first(), await second()];
  }

  /** An unforeseen error may quote anything, so its text goes to the log. */
  private explain(subject: string, error: unknown): string {
    if (error instanceof PortholeError) return error.message;
    this.context.host.log.warn(`Gathering ${subject} for a review failed: ${messageOf(error)}`);
    return "A lookup failed; Porthole's log has the details.";
  }
}

/** Names the first few, so that a note stays short however large the change. */
export function nameSome(names: readonly string[]): string {
  const distinct = [...new Set(names)];
  const rest = distinct.length - 5;
  return distinct.slice(0, 5).join(", ") + (rest > 0 ? ` and ${rest} more` : "");
}
