import type { Readable, Writable } from "node:stream";
import {
  parseJSONRPCMessage,
  ProtocolErrorCode,
  STDIO_DEFAULT_MAX_BUFFER_SIZE,
  type JSONRPCMessage,
  type RequestId,
  type Transport,
} from "@modelcontextprotocol/server";
import { limits, MIB } from "../core/limits";
import { errorResponse, REFUSED, toProtocolError } from "./errors";
import { parseRequest, TOO_LARGE } from "./parse";

const NEWLINE = 0x0a;

/**
 * One JSON-RPC message a line, over any pair of streams. The SDK's transport drops a broken line
 * in silence and closes on a long one; this answers each with an error and goes on.
 */
export class LineTransport implements Transport {
  onmessage?: (message: JSONRPCMessage) => void;
  onerror?: (error: Error) => void;
  onclose?: () => void;

  private parts: Buffer[] = [];
  /** Bytes of the current line. Past the limit they are counted, and not kept. */
  private size = 0;
  private closed = false;

  constructor(
    private readonly input: Readable,
    private readonly output: Writable,
  ) {}

  start(): Promise<void> {
    const close = () => void this.close();
    this.input.on("data", this.receive).on("end", close).on("close", close).on("error", close);
    this.output.on("error", close);
    return Promise.resolve();
  }

  send(message: JSONRPCMessage): Promise<void> {
    if (this.closed) return Promise.resolve();
    const line = `${JSON.stringify(message)}\n`;
    // The SDK's clients drop the connection when a line overfills their buffer.
    if ("result" in message && Buffer.byteLength(line) > STDIO_DEFAULT_MAX_BUFFER_SIZE) {
      return this.send(
        errorResponse(message.id, {
          code: REFUSED,
          message: `The answer is larger than the ${STDIO_DEFAULT_MAX_BUFFER_SIZE / MIB} MiB that a client takes on stdio. Read the file in pages with read_file.`,
        }),
      );
    }
    return new Promise((resolve) => this.output.write(line, () => resolve()));
  }

  close(): Promise<void> {
    if (!this.closed) {
      this.closed = true;
      this.input.off("data", this.receive).pause();
      this.onclose?.();
    }
    return Promise.resolve();
  }

  private readonly receive = (chunk: Buffer): void => {
    let start = 0;
    for (let end; (end = chunk.indexOf(NEWLINE, start)) !== -1; start = end + 1) {
      this.append(chunk.subarray(start, end));
      const line = Buffer.concat(this.parts);
      this.parts = [];
      this.size = 0;
      if (line.some((byte) => byte > 0x20)) this.deliver(line);
    }
    if (start < chunk.length) this.append(chunk.subarray(start));
  };

  private append(part: Buffer): void {
    if (this.size > limits.requestBytes) return;
    this.size += part.length;
    this.parts.push(part);
    if (this.size <= limits.requestBytes) return;
    // Clients put the id first or last. Without it, the caller would wait until its timeout.
    this.parts = [];
    this.refuse(undefined, { code: REFUSED, message: TOO_LARGE });
  }

  private deliver(line: Buffer): void {
    let value: unknown;
    try {
      value = parseRequest(line);
    } catch (error) {
      this.refuse(undefined, toProtocolError(error));
      return;
    }
    let message: JSONRPCMessage;
    try {
      message = parseJSONRPCMessage(value);
    } catch {
      this.refuse(idOf(value), {
        code: ProtocolErrorCode.InvalidRequest,
        message: 'The line is not a JSON-RPC message. Send one object with "jsonrpc": "2.0".',
      });
      return;
    }
    this.onmessage?.(message);
  }

  private refuse(id: RequestId | undefined, error: { code: number; message: string }): void {
    this.onerror?.(new Error(error.message));
    void this.send(errorResponse(id, error));
  }
}

function idOf(value: unknown): RequestId | undefined {
  const id = (value as { id?: unknown } | null)?.id;
  return typeof id === "string" || typeof id === "number" ? id : undefined;
}
