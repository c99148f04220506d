import { Clients, describeClient } from "../../core/access/clients";
import { usageReport } from "../../core/audit/usage";
import { stateFolder } from "../../core/state";
import { tools } from "../../core/tools/catalogue";

export interface AddOptions {
  readonly allow?: string[];
  readonly tools?: string;
  readonly connections?: string;
  readonly writes?: boolean;
  readonly rate?: string;
  readonly quota?: string;
  readonly expires?: string;
}

const clients = new Clients(
  stateFolder(),
  tools.map(({ name }) => name),
);

/** Prints the token alone on stdout, so that a script can capture it. */
export async function add(name: string, options: AddOptions): Promise<void> {
  const words = (text?: string) => text?.split(/[\s,]+/).filter(Boolean);
  const number = (text?: string) => (text === undefined ? undefined : Number(text));
  const token = await clients.add(name, {
    ...options,
    // A comma inside braces belongs to its glob.
    allow: options.allow?.flatMap((globs) => globs.split(/,(?![^{]*\})/)),
    tools: words(options.tools),
    connections: words(options.connections),
    rate: number(options.rate),
    quota: number(options.quota),
  });
  console.log(token);
  if (process.stderr.isTTY)
    console.error(
      "This token is shown only now. Send it as a bearer token, or in PORTHOLE_TOKEN to porthole connect.",
    );
}

export async function list(): Promise<void> {
  const records = await clients.list();
  const width = Math.max(0, ...records.map(({ name }) => name.length));
  const lines = records.map((record) => `${record.name.padEnd(width)}  ${describeClient(record)}`);
  console.log(lines.join("\n") || "There are no named clients. Make one with porthole client add.");
}

export async function revoke(name: string): Promise<void> {
  await clients.revoke(name);
  console.log(`Revoked ${name}.`);
}

export async function usage(name?: string): Promise<void> {
  console.log(await usageReport(stateFolder(), name));
}
