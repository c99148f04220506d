import { RateLimited } from "../errors";

export interface QueueLimits {
  readonly running: number;
  /** Less than `running`, so that one client can never hold every place. */
  readonly runningEach: number;
  readonly waiting: number;
  readonly waitingEach: number;
}

interface Lane {
  running: number;
  readonly waiting: Set<() => void>;
}

const usualLimits: QueueLimits = { running: 8, runningEach: 4, waiting: 1024, waitingEach: 128 };

/** Clients take turns at heavy work. A full queue refuses, and what it accepted always runs. */
export class FairQueue {
  /** The client whose turn is next comes first. */
  private readonly lanes = new Map<string, Lane>();
  private running = 0;
  private waiting = 0;

  constructor(private readonly limits = usualLimits) {}

  async run<T>(client: string, signal: AbortSignal, task: () => T | Promise<T>): Promise<T> {
    const lane = this.lanes.get(client) ?? { running: 0, waiting: new Set() };
    if (this.waiting >= this.limits.waiting || lane.waiting.size >= this.limits.waitingEach) {
      throw new RateLimited("Too much work is waiting, so this request was not accepted.", 1);
    }
    this.lanes.set(client, lane);
    await this.turn(lane, signal).catch((error: unknown) => {
      this.advance();
      throw error;
    });
    try {
      return await task();
    } finally {
      lane.running--;
      this.running--;
      this.advance();
    }
  }

  private turn(lane: Lane, signal: AbortSignal): Promise<void> {
    return new Promise((resolve, reject) => {
      signal.throwIfAborted();
      const leave = () => {
        lane.waiting.delete(start);
        this.waiting--;
        signal.removeEventListener("abort", cancel);
      };
      const start = () => {
        leave();
        resolve();
      };
      const cancel = () => {
        leave();
        reject(signal.reason as Error);
      };
      signal.addEventListener("abort", cancel);
      lane.waiting.add(start);
      this.waiting++;
      this.advance();
    });
  }

  private advance(): void {
    // A lane that is served goes to the end, where this same loop comes to it again.
    for (const [client, lane] of this.lanes) {
      const [start] = lane.waiting;
      if (!start && lane.running === 0) this.lanes.delete(client);
      if (!start || lane.running >= this.limits.runningEach || this.running >= this.limits.running)
        continue;
      lane.running++;
      this.running++;
      this.lanes.delete(client);
      this.lanes.set(client, lane);
      start();
    }
  }
}
