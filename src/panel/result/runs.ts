import { useEffect, useRef, useState } from "preact/hooks";
import type { Progress } from "../../core/service";
import type { Entry } from "../catalog/entries";
import type { Input } from "../form/draft";
import type { Output } from "./output";

type Phase =
  | { kind: "running"; progress?: Progress }
  | { kind: "cancelled" }
  | { kind: "finished"; output: Output; milliseconds: number };

export type Run = Phase & { input: Input; page: number };

/** A result can be megabytes, so only the latest few stay. */
const mostRuns = 20;

/** The latest run of each entry. A run goes on while another entry is selected. */
export function useRuns() {
  const [runs, setRuns] = useState<ReadonlyMap<string, Run>>(new Map());
  const { current: controllers } = useRef(new Map<string, AbortController>());
  useEffect(() => () => controllers.forEach((controller) => controller.abort()), []);

  async function start({ key, run }: Entry, input: Input, page: number) {
    if (controllers.has(key)) return;
    const controller = new AbortController();
    controllers.set(key, controller);
    const show = (phase: Phase) =>
      setRuns((earlier) => {
        const others = [...earlier].filter(([other]) => other !== key);
        const kept = others.filter(
          ([other], index) => controllers.has(other) || others.length - index < mostRuns,
        );
        return new Map(kept).set(key, { ...phase, input, page });
      });

    show({ kind: "running" });
    const started = performance.now();
    const output = await run(input, {
      signal: controller.signal,
      onProgress: (progress) => show({ kind: "running", progress }),
    }).catch((error: unknown): Output => ({
      blocks: [{ type: "text", text: (error as Error).message }],
      isError: true,
    }));
    controllers.delete(key);
    if (controller.signal.aborted) show({ kind: "cancelled" });
    else show({ kind: "finished", output, milliseconds: performance.now() - started });
  }

  return {
    get: ({ key }: Entry) => runs.get(key),
    start: (entry: Entry, input: Input, page = 1) => void start(entry, input, page),
    cancel: ({ key }: Entry) => controllers.get(key)?.abort(),
  };
}
