import type { Log } from "../core/host";

/** Logs to stderr, as stdout may carry the protocol. */
export function stderrLog(): Log {
  // A client that closes its end of stderr still wants its answers.
  process.stderr.on("error", () => undefined);
  const writer = (level: string) => (message: string) => {
    process.stderr.write(`${new Date().toISOString()} ${level} ${message}\n`);
  };
  return { info: writer("info"), warn: writer("warn"), error: writer("error") };
}
