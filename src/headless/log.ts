import type { Log } from "../core/host";

/** Logs to stderr, as stdout may carry the protocol. */
export function stderrLog(): Log {
  // A client that closes its end of stderr still wants its answers.
  process.stderr.on("error", () => undefined);
  // A request is logged just before it is answered, and the answer must not wait for the line.
  const writer = (level: string) => (message: string) => {
    setImmediate(() => process.stderr.write(`${new Date().toISOString()} ${level} ${message}\n`));
  };
  return { info: writer("info"), warn: writer("warn"), error: writer("error") };
}
