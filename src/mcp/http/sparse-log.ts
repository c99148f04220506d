import type { Log } from "../../core/host";

const WARNINGS = 10;
const WINDOW_MILLISECONDS = 60_000;

/** Lets a few warnings a minute through and counts the rest, as a client can cause any number. */
export class SparseLog implements Log {
  private seen = 0;
  private window?: NodeJS.Timeout;

  constructor(
    private readonly log: Log,
    /** Whose requests these are. */
    private readonly source: string,
  ) {}

  info(message: string): void {
    this.log.info(message);
  }

  warn(message: string): void {
    this.window ??= setTimeout(() => this.flush(), WINDOW_MILLISECONDS).unref();
    if (++this.seen <= WARNINGS) this.log.warn(`${this.source}: ${message}`);
  }

  error(message: string): void {
    this.log.error(message);
  }

  flush(): void {
    if (this.seen > WARNINGS) {
      this.log.warn(`${this.source}: Left out ${this.seen - WARNINGS} more warnings.`);
    }
    clearTimeout(this.window);
    this.window = undefined;
    this.seen = 0;
  }
}
