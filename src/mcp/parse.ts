import { ProtocolError, ProtocolErrorCode } from "@modelcontextprotocol/server";
import { messageOf } from "../core/errors";
import { limits, MIB } from "../core/limits";

export const TOO_LARGE = `The request is larger than the limit of ${limits.requestBytes / MIB} MiB. Send less at once, or name a file in place of its contents.`;

const utf8 = new TextDecoder("utf-8", { fatal: true });
const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const OPEN_ARRAY = 0x5b;
const CLOSE_ARRAY = 0x5d;
const OPEN_OBJECT = 0x7b;
const CLOSE_OBJECT = 0x7d;

/** Parses the bytes of one request, from any transport. A failure is a `ProtocolError`. */
export function parseRequest(bytes: Uint8Array): unknown {
  if (nestsTooDeep(bytes)) {
    throw new ProtocolError(
      ProtocolErrorCode.InvalidRequest,
      `The request nests deeper than the limit of ${limits.requestDepth} levels. Flatten it.`,
    );
  }
  try {
    return JSON.parse(utf8.decode(bytes));
  } catch (error) {
    throw new ProtocolError(
      ProtocolErrorCode.ParseError,
      `The request is not valid JSON (${messageOf(error)}). Send one JSON-RPC message in UTF-8.`,
    );
  }
}

/** Runs before the parser, which would first build millions of nested arrays. */
function nestsTooDeep(bytes: Uint8Array): boolean {
  let depth = 0;
  let inString = false;
  for (let index = 0; index < bytes.length; index++) {
    const byte = bytes[index];
    if (byte === QUOTE) inString = !inString;
    else if (inString) index += byte === BACKSLASH ? 1 : 0;
    else if (byte === CLOSE_ARRAY || byte === CLOSE_OBJECT) depth--;
    else if (byte === OPEN_ARRAY || byte === OPEN_OBJECT) {
      if (++depth > limits.requestDepth) return true;
    }
  }
  return false;
}
