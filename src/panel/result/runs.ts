import { useEffect, useRef, useState } from "preact/hooks";
import type { Progress } from "../../core/service";
import type { Entry } from "../catalog/entries";
import type { Input } from "../form/draft";
import type { Output } from "./output";

type Phase =
  | { kind: "running"; progress?: Progress; output?: Output }
  | { kind: "cancelled"; output?: undefined }
  | { kind: "finished"; output: Output; milliseconds: number };

interface Call {
  input: Input;
  page: number;
  /** Nobody pressed a button for it, so the earlier output stays until its own is there. */
  isPreview?: boolean;
}

export type Run = Phase & Call;

/** A result can be megabytes, so only the latest few stay. */
const mostRuns = 20;
const pauseMilliseconds = 250;

/** The latest run of each entry. A run goes on while another entry is selected. */
export function useRuns() {
  const [runs, setRuns] = useState<ReadonlyMap<string, Run>>(new Map());
  const { current: controllers } = useRef(new Map<string, AbortController>());
  useEffect(() => () => controllers.forEach((controller) => controller.abort()), []);

  function abandon(key: string) {
    controllers.get(key)?.abort();
    controllers.delete(key);
  }

  async function start({ key, run, previews }: Entry, call: Call) {
    if (previews) abandon(key);
    if (controllers.has(key)) return;
    const controller = new AbortController();
    controllers.set(key, controller);
    const show = (phase: Phase) =>
      setRuns((earlier) => {
        const others = [...earlier].filter(([other]) => other !== key);
        const kept = others.filter(
          ([other], index) => controllers.has(other) || others.length - index < mostRuns,
        );
        return new Map(kept).set(key, { ...phase, ...call });
      });

    const shown = call.isPreview ? runs.get(key)?.output : undefined;
    show({ kind: "running", output: shown });
    if (call.isPreview) await new Promise((resolve) => setTimeout(resolve, pauseMilliseconds));
    const started = performance.now();
    // Once its signal is aborted, a run sends nothing.
    const output = await run(call.input, {
      signal: controller.signal,
      onProgress: (progress) => show({ kind: "running", progress, output: shown }),
    }).catch((error: unknown): Output => ({
      blocks: [{ type: "text", text: (error as Error).message }],
      isError: true,
    }));
    if (controllers.get(key) !== controller) return;
    controllers.delete(key);
    if (controller.signal.aborted) show({ kind: "cancelled" });
    else show({ kind: "finished", output, milliseconds: performance.now() - started });
  }

  return {
    get: ({ key }: Entry) => runs.get(key),
    start: (entry: Entry, input: Input, page = 1) => void start(entry, { input, page }),
    preview: (entry: Entry, input: Input) => void start(entry, { input, page: 1, isPreview: true }),
    cancel: ({ key }: Entry) => controllers.get(key)?.abort(),
    forget: ({ key }: Entry) => {
      abandon(key);
      setRuns((earlier) => new Map([...earlier].filter(([other]) => other !== key)));
    },
  };
}
