import { Worker } from "node:worker_threads";
import { outOfMemory } from "./messages";

const program = `
const { rmSync, writeSync } = require("node:fs");
const { folder, limit, parent, lastWords } = require("node:worker_threads").workerData;
const attempt = (action) => { try { action(); return true; } catch { return false; } };
setInterval(() => {
  if (process.memoryUsage.rss() > limit) attempt(() => writeSync(2, lastWords));
  else if (process.ppid === parent && attempt(() => process.kill(parent, 0))) return;
  else attempt(() => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));
  process.kill(process.pid, "SIGKILL");
}, 20);
`;

/**
 * Ends this process when it passes its memory limit or loses its parent. DuckDB's own limit misses
 * large values, and SQLite blocks the main thread, so another thread watches the real figure.
 */
export function startWatchdog(folder: string, limit: number, parent: number): void {
  const workerData = { folder, limit, parent, lastWords: outOfMemory };
  new Worker(program, { eval: true, execArgv: [], workerData });
}
