import { owner } from "../../core/access/client";
import { codeOf, messageOf, PortholeError } from "../../core/errors";
import { Porthole } from "../../core/porthole";
import type { Content } from "../../core/service";
import { openHost } from "../host";
import { stderrLog } from "../log";
import { stopSignal } from "../signals";

export interface CallOptions {
  readonly config?: string;
  readonly allowWrites?: boolean;
}

export async function call(tool: string, json = "{}", options: CallOptions = {}): Promise<void> {
  const input = parseArguments(json);
  // The result says all that the request's own log line would.
  const log = { ...stderrLog(), info: () => undefined, warn: () => undefined };
  const porthole = new Porthole(await openHost({ ...options, folders: [], log }));
  try {
    const request = { client: owner("porthole call"), signal: stopSignal() };
    const { content, isError } = await porthole.callTool(request, tool, input);
    const text = content.map(toText).join("\n");
    process.stdout.on("error", ignoreClosedPipe);
    (isError ? process.stderr : process.stdout).write(text.endsWith("\n") ? text : `${text}\n`);
    if (isError) process.exitCode = 1;
  } finally {
    porthole.dispose();
  }
}

function parseArguments(json: string): unknown {
  const advice = `Give one quoted object, such as '{"path": "README.md"}'.`;
  let input: unknown;
  try {
    input = JSON.parse(json);
  } catch (error) {
    throw new PortholeError(
      "invalid",
      `The arguments are not valid JSON (${messageOf(error)}). ${advice}`,
    );
  }
  if (typeof input === "object" && input !== null && !Array.isArray(input)) return input;
  throw new PortholeError("invalid", `The arguments are not a JSON object. ${advice}`);
}

function toText(content: Content): string {
  if (content.type === "text") return content.text;
  const bytes = Buffer.byteLength(content.data, "base64");
  return `[${content.mimeType}, ${bytes} bytes: an MCP client gets the image itself]`;
}

/** A reader such as `head` may leave before the end. */
function ignoreClosedPipe(error: Error): void {
  if (codeOf(error) !== "EPIPE") throw error;
}
