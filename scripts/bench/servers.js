import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";

const pathOf = (specifier) => fileURLToPath(import.meta.resolve(specifier));

export const REFERENCE = "server-filesystem";

export const startPorthole = (folder) => start([pathOf("../../dist/cli.js"), "serve", folder]);
export const startReference = (folder) =>
  start([pathOf("@modelcontextprotocol/server-filesystem/dist/index.js"), folder]);

/** Runs `compare` with one running server of each kind. */
export async function withServers(folder, compare) {
  const [ours, theirs] = await Promise.all([startPorthole(folder), startReference(folder)]);
  try {
    return await compare(ours, theirs);
  } finally {
    await Promise.all([ours.stop(), theirs.stop()]);
  }
}

/** A bare stdio client. An SDK's own work would be in both times, and pull each ratio towards 1. */
async function start(args) {
  const child = spawn(process.execPath, args, { stdio: ["pipe", "pipe", "ignore"] });
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const send = (message) =>
    child.stdin.write(`${JSON.stringify({ jsonrpc: "2.0", ...message })}\n`);
  let lastId = 0;

  async function request(method, params) {
    const id = ++lastId;
    send({ id, method, params });
    for (;;) {
      const { value, done } = await lines.next();
      if (done) throw new Error(`${args[0]} stopped before it answered ${method}.`);
      const message = JSON.parse(value);
      if (message.error) throw new Error(message.error.message);
      if (message.id === id) return message.result;
    }
  }

  await request("initialize", {
    protocolVersion: "2025-11-25",
    capabilities: {},
    clientInfo: { name: "bench", version: "1" },
  });
  send({ method: "notifications/initialized" });
  return {
    request,
    async call(name, input) {
      const { content, isError } = await request("tools/call", { name, arguments: input });
      if (isError) throw new Error(content[0].text);
      return content[0].text;
    },
    async stop() {
      if (child.kill()) await once(child, "exit");
    },
  };
}
