import { createHash, randomUUID } from "node:crypto";
import { stat } from "node:fs/promises";
import { setTimeout } from "node:timers/promises";
import { explainDiskError } from "../../workspace/disk";
import { quote } from "../../words";
import type { TableSource } from "../types";

export interface Version {
  /** Differs whenever the content may. */
  readonly id: string;
  readonly bytes: number;
}

export function digest(text: string): string {
  return createHash("sha256").update(text).digest("base64url");
}

export async function versionOf(source: TableSource): Promise<Version> {
  if (source.kind === "text") return { id: digest(source.text), bytes: source.text.length };
  // A database can change at any time, so an export is never the same as another.
  if (source.kind === "export") return { id: randomUUID(), bytes: Infinity };
  const [file, log] = await Promise.all([
    stat(source.path, { bigint: true }).catch((error: unknown) => {
      throw explainDiskError(error, `open ${quote(source.label)}`);
    }),
    // SQLite commits to its write-ahead log, and leaves the file itself as it was.
    stat(`${source.path}-wal`, { bigint: true }).catch(() => undefined),
  ]);
  const parts = [file.dev, file.ino, file.size, file.mtimeNs, file.ctimeNs];
  if (log?.size) parts.push(log.ino, log.size, log.mtimeNs);
  await Promise.all([file.ctimeNs, log?.mtimeNs ?? 0n].map(outlastTick));
  return { id: parts.join(), bytes: Number(file.size) };
}

/** Two writes in one tick of a file system's clock share a time, so a read waits for its end. */
async function outlastTick(nanoseconds: bigint): Promise<void> {
  const tick = nanoseconds % 1_000_000_000n === 0n ? 2000 : 20;
  const age = Date.now() - Number(nanoseconds / 1_000_000n);
  if (Math.abs(age) < tick) await setTimeout(tick - age);
}
