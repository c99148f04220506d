import { PortholeError } from "../core/errors";
import type { Request, Service } from "../core/service";

export const STOPPING = "The server is stopping. Try again once it is back.";

const METHODS = new Set<string | symbol>([
  "listTools",
  "callTool",
  "listResources",
  "listResourceTemplates",
  "readResource",
  "listPrompts",
  "getPrompt",
  "complete",
] satisfies (keyof Service)[]);

type Method = (request: Request, ...rest: unknown[]) => Promise<unknown>;

/** The calls in flight through `service`, which can be waited for or ended with an answer. */
export class Calls {
  readonly service: Service;
  private readonly running = new Map<Promise<unknown>, (reason: PortholeError) => void>();
  private refusal?: PortholeError;

  constructor(service: Service) {
    this.service = new Proxy(service, {
      get: (_, name) => {
        const member: unknown = Reflect.get(service, name);
        if (typeof member !== "function") return member;
        const method = (member as Method).bind(service);
        if (!METHODS.has(name)) return method;
        return (request: Request, ...rest: unknown[]) => this.run(method, request, rest);
      },
    });
  }

  get count(): number {
    return this.running.size;
  }

  /** Refuses new calls, and gives those in flight until `deadline` to finish. */
  async drain(deadline: AbortSignal): Promise<void> {
    const reason = (this.refusal ??= new PortholeError("unavailable", STOPPING));
    const cancel = () => this.cancel(reason);
    if (deadline.aborted) cancel();
    deadline.addEventListener("abort", cancel);
    await Promise.allSettled(this.running.keys());
    deadline.removeEventListener("abort", cancel);
  }

  /** Fails every call, now and later. With only a closed stream, a client would wait on. */
  cancel(reason: PortholeError): void {
    this.refusal = reason;
    for (const fail of this.running.values()) fail(reason);
  }

  private async run(method: Method, request: Request, rest: unknown[]): Promise<unknown> {
    if (this.refusal) throw this.refusal;
    const controller = new AbortController();
    const abort = () => controller.abort();
    if (request.signal.aborted) abort();
    request.signal.addEventListener("abort", abort);
    let fail!: (reason: PortholeError) => void;
    const call = new Promise((resolve, reject) => {
      fail = (reason) => {
        reject(reason);
        abort();
      };
      method({ ...request, signal: controller.signal }, ...rest).then(resolve, reject);
    });
    this.running.set(call, fail);
    try {
      return await call;
    } finally {
      this.running.delete(call);
      request.signal.removeEventListener("abort", abort);
    }
  }
}
