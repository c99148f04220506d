export type ErrorKind =
  | "invalid"
  | "needs_input"
  | "not_found"
  | "denied"
  | "limit"
  | "rate_limited"
  | "conflict"
  | "unavailable"
  | "cancelled"
  | "internal";

/** A failure whose message is for the user: it names the cause and the next step. */
export class PortholeError extends Error {
  constructor(
    readonly kind: ErrorKind,
    message: string,
  ) {
    super(message);
  }
}

/** The request was not started, and is safe to send again later. */
export class RateLimited extends PortholeError {
  constructor(
    cause: string,
    readonly retryAfterSeconds: number,
  ) {
    super("rate_limited", `${cause} Retry after ${retryAfterSeconds} s.`);
  }
}

/** A prompt cannot infer an argument, so a caller that can ask the user should. */
export class MissingArgument extends PortholeError {
  constructor(
    readonly argument: string,
    message: string,
  ) {
    super("needs_input", message);
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system error, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && "code" in error ? String(error.code) : undefined;
}

export function isMissing(error: unknown): boolean {
  const code = codeOf(error);
  return code === "ENOENT" || code === "ENOTDIR";
}
