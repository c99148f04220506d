import type { Progress } from "../core/service";
import type { HostMessage, Method, PageMessage, Params, Result } from "./messages";

export interface RequestOptions {
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

export type Ask = <M extends Method>(
  method: M,
  params: Params<M>,
  options?: RequestOptions,
) => Promise<Result<M>>;

export const editor = acquireVsCodeApi();

// A reply to the page before a reload must not match a request of this one.
let nextId = Date.now();

export function post(message: PageMessage): void {
  editor.postMessage(message);
}

/** Returns the function that stops listening. */
export function listen(listener: (message: HostMessage) => void): () => void {
  const receive = (event: MessageEvent<HostMessage>) => listener(event.data);
  addEventListener("message", receive);
  return () => removeEventListener("message", receive);
}

export const ask: Ask = (method, params, { signal, onProgress } = {}) =>
  new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const id = nextId++;
    const stopListening = listen((message) => {
      if (!("id" in message) || message.id !== id) return;
      if (message.type === "progress") {
        onProgress?.(message.progress);
        return;
      }
      finish();
      if (message.type === "result") resolve(message.result);
      else reject(new Error(message.message));
    });
    function finish() {
      stopListening();
      signal?.removeEventListener("abort", cancel);
    }
    function cancel() {
      finish();
      post({ type: "cancel", id });
      reject(new Error("Cancelled."));
    }
    signal?.addEventListener("abort", cancel);
    post({ type: "request", id, method, params });
  });
