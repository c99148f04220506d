import { LRUCache } from "lru-cache";
import { RateLimited } from "../errors";
import { formatNumber } from "../words";
import type { Client } from "./client";

/** A token bucket for each named client, which holds one minute's requests and refills evenly. */
export class RateLimits {
  private readonly buckets = new LRUCache<string, { left: number; time: number }>({ max: 10_000 });

  constructor(private readonly now = () => performance.now()) {}

  /** Throws when the client is past its rate; else takes `cost` requests from it. */
  take({ id, name, grant }: Client, cost: 0 | 1): void {
    if (!grant) return;
    const time = this.now();
    const perMillisecond = grant.rate / 60_000;
    const before = this.buckets.get(id) ?? { left: grant.rate, time };
    const left = Math.min(grant.rate, before.left + (time - before.time) * perMillisecond);
    if (left < 1) {
      const seconds = Math.ceil((1 - left) / perMillisecond / 1000);
      throw new RateLimited(
        `The client ${name} is past its limit of ${formatNumber(grant.rate)} requests a minute.`,
        seconds,
      );
    }
    this.buckets.set(id, { left: left - cost, time });
  }
}
