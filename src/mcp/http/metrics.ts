import type { ServerResponse } from "node:http";
import { Counter, Gauge, Histogram, Registry } from "prom-client";
import type { Disposable } from "../../core/events";
import type { Service } from "../../core/service";
import { tools } from "../../core/tools/catalogue";
import type { Tenant } from "./tenant";

const CLIENT_LABELS = 100;
const SECONDS = [0.001, 0.005, 0.025, 0.1, 0.25, 1, 2.5, 10, 60];

/** The figures for Prometheus. No label takes its value from a request, so series stay few. */
export class Metrics implements Disposable {
  private readonly registry = new Registry();
  private readonly clients = new Set<string>();
  private readonly refusals: Counter;
  private readonly recording: Disposable;

  constructor(service: Service, tenants: ReadonlyMap<string, Tenant>) {
    const declare = (name: string, help: string, ...labelNames: string[]) => ({
      name,
      help,
      labelNames,
      registers: [this.registry],
    });
    const requests = new Counter(
      declare("porthole_requests_total", "Requests.", "client", "method", "tool", "outcome"),
    );
    const bytes = new Counter(
      declare("porthole_response_bytes_total", "Bytes in answers.", "client"),
    );
    const durations = new Histogram({
      ...declare("porthole_request_duration_seconds", "Time to answer.", "method", "tool"),
      buckets: SECONDS,
    });
    this.refusals = new Counter(
      declare("porthole_http_refusals_total", "HTTP requests turned away.", "status"),
    );

    const total = (count: (tenant: Tenant) => number) =>
      [...tenants.values()].reduce((sum, tenant) => sum + count(tenant), 0);
    new Gauge({
      ...declare("porthole_sessions", "Open sessions and listen streams.", "kind"),
      collect() {
        for (const kind of ["legacy", "modern", "sse"] as const) {
          const open = total((tenant) => tenant[kind].count);
          this.set({ kind }, open);
        }
      },
    });
    const gauge = (name: string, help: string, read: () => number) =>
      new Gauge({
        ...declare(name, help),
        collect() {
          this.set(read());
        },
      });
    gauge("porthole_requests_in_flight", "Requests under way.", () =>
      total(({ calls }) => calls.count),
    );
    // The library's default metrics would start samplers that nothing can stop.
    gauge("process_resident_memory_bytes", "Resident memory.", () => process.memoryUsage.rss());
    gauge("nodejs_heap_size_used_bytes", "Heap in use.", () => process.memoryUsage().heapUsed);
    gauge("process_start_time_seconds", "Start, in Unix time.", () =>
      Math.round(performance.timeOrigin / 1000),
    );

    const toolNames = new Set(tools.map((tool) => tool.name));
    this.recording = service.onDidRecord((record) => {
      const { method, target = "", outcome } = record;
      const client = this.labelOf(record.client.grant ? record.client.name : "owner");
      const tool = method === "tools/call" && toolNames.has(target) ? target : "";
      requests.inc({ client, method, tool, outcome });
      bytes.inc({ client }, record.bytes);
      durations.observe({ method, tool }, record.milliseconds / 1000);
    });
  }

  countRefusal(status: number): void {
    this.refusals.inc({ status });
  }

  async send(response: ServerResponse): Promise<void> {
    const text = await this.registry.metrics();
    const headers = { "content-type": this.registry.contentType, "cache-control": "no-store" };
    response.writeHead(200, headers).end(text);
  }

  dispose(): void {
    this.recording.dispose();
  }

  private labelOf(client: string): string {
    if (this.clients.size < CLIENT_LABELS) this.clients.add(client);
    return this.clients.has(client) ? client : "(others)";
  }
}
