import {
  ProtocolError,
  ProtocolErrorCode,
  ResourceNotFoundError,
  type JSONRPCErrorResponse,
  type JSONRPCMessage,
  type RequestId,
} from "@modelcontextprotocol/server";
import { messageOf, PortholeError, RateLimited, type ErrorKind } from "../core/errors";

/** JSON-RPC leaves this code to the server. It marks a refusal by a transport. */
export const REFUSED = -32000;

const codes: Record<ErrorKind, ProtocolErrorCode> = {
  invalid: ProtocolErrorCode.InvalidParams,
  needs_input: ProtocolErrorCode.InvalidParams,
  not_found: ProtocolErrorCode.InvalidParams,
  denied: ProtocolErrorCode.InvalidParams,
  limit: ProtocolErrorCode.InvalidParams,
  rate_limited: ProtocolErrorCode.InternalError,
  conflict: ProtocolErrorCode.InternalError,
  unavailable: ProtocolErrorCode.InternalError,
  cancelled: ProtocolErrorCode.InternalError,
  internal: ProtocolErrorCode.InternalError,
};

/** Give `uri` where the request names a resource: a missing one has a shape of its own. */
export function toProtocolError(error: unknown, uri?: string): ProtocolError {
  if (error instanceof ProtocolError) return error;
  const kind = error instanceof PortholeError ? error.kind : "internal";
  if (kind === "not_found" && uri !== undefined) {
    return new ResourceNotFoundError(uri, messageOf(error));
  }
  const retry = error instanceof RateLimited && { retryAfterSeconds: error.retryAfterSeconds };
  return new ProtocolError(codes[kind], messageOf(error), { kind, ...retry });
}

export function errorResponse(
  id: RequestId | undefined,
  { code, message, data }: { code: number; message: string; data?: unknown },
): JSONRPCErrorResponse {
  return { jsonrpc: "2.0", id, error: { code, message, data } };
}

/** Revisions up to 2025-11-25 have a code for a missing resource, which the SDK never sends. */
export function withLegacyCode(message: JSONRPCMessage): JSONRPCMessage {
  if (!("error" in message)) return message;
  const { data } = message.error;
  if (typeof data !== "object" || data === null || !("uri" in data)) return message;
  return { ...message, error: { ...message.error, code: ProtocolErrorCode.ResourceNotFound } };
}
