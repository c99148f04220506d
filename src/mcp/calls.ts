import { once } from "node:events";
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

/** The calls in flight through `service`, so that a server can wait for them before it stops. */
export class Calls {
  readonly service: Service;
  protected refusal?: PortholeError;
  private readonly running = new Set<Promise<unknown>>();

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

  /** Refuses new calls, and waits until those in flight have finished, or until `deadline`. */
  async drain(deadline: AbortSignal): Promise<void> {
    this.refusal ??= new PortholeError("unavailable", STOPPING);
    if (deadline.aborted) return;
    await Promise.race([Promise.allSettled(this.running), once(deadline, "abort")]);
  }

  protected start(method: Method, request: Request, rest: unknown[]): Promise<unknown> {
    return method(request, ...rest);
  }

  private async run(method: Method, request: Request, rest: unknown[]): Promise<unknown> {
    if (this.refusal) throw this.refusal;
    const call = this.start(method, request, rest);
    this.running.add(call);
    try {
      return await call;
    } finally {
      this.running.delete(call);
    }
  }
}

/** For HTTP, where a client whose stream closes without an answer would wait on. */
export class CancellableCalls extends Calls {
  private readonly failers = new Set<(reason: PortholeError) => void>();

  override async drain(deadline: AbortSignal): Promise<void> {
    await super.drain(deadline);
    this.cancel(new PortholeError("unavailable", STOPPING));
  }

  /** Fails every call, now and later, and aborts its work. */
  cancel(reason: PortholeError): void {
    this.refusal = reason;
    for (const fail of this.failers) fail(reason);
  }

  protected override start(method: Method, request: Request, rest: unknown[]): Promise<unknown> {
    const controller = new AbortController();
    const abort = () => controller.abort();
    if (request.signal.aborted) abort();
    request.signal.addEventListener("abort", abort);
    return new Promise((resolve, reject) => {
      const fail = (reason: PortholeError) => {
        reject(reason);
        abort();
      };
      this.failers.add(fail);
      method({ ...request, signal: controller.signal }, ...rest)
        .finally(() => {
          this.failers.delete(fail);
          request.signal.removeEventListener("abort", abort);
        })
        .then(resolve, reject);
    });
  }
}
