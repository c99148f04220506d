import { messageOf } from "../../core/errors";

export interface Finding {
  /** A `note` is a limit or a choice, and no failure. */
  readonly verdict: "ok" | "note" | "FAIL";
  readonly subject: string;
  /** What was seen and, unless all is well, the fix. */
  readonly text: string;
}

export type Outcome = string | { note: string };

const PATIENCE_SECONDS = 30;

/** Runs one check. What it throws is its failure, and stops no other check. */
export async function check(
  subject: string,
  work: (signal: AbortSignal) => Promise<Outcome>,
): Promise<Finding> {
  const signal = AbortSignal.timeout(PATIENCE_SECONDS * 1000);
  try {
    const outcome = await work(signal);
    return typeof outcome === "string"
      ? { verdict: "ok", subject, text: outcome }
      : { verdict: "note", subject, text: outcome.note };
  } catch (error) {
    const late = `No answer came in ${PATIENCE_SECONDS} seconds. If the machine is busy, try again; else restart what is named here.`;
    return { verdict: "FAIL", subject, text: signal.aborted ? late : messageOf(error) };
  }
}
