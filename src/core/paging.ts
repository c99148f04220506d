import { createHash } from "node:crypto";
import * as z from "zod";
import type { DataView } from "./data/types";
import { PortholeError } from "./errors";
import { limits } from "./limits";
import { count, cut } from "./words";

/** Where a listing goes on. Each listing gives the parts its own meaning. */
const positionSchema = z.object({
  key: z.string().optional(),
  index: z.int().min(0).optional(),
  column: z.int().min(0).optional(),
});
export type Position = z.infer<typeof positionSchema>;

const cursorSchema = positionSchema.extend({
  /** Set inside a page that was itself too long: how much was shown, and a digest of it. */
  shown: z.tuple([z.int().min(0), z.string()]).optional(),
});
export type Cursor = z.infer<typeof cursorSchema>;

export interface Page {
  readonly text: string;
  readonly next?: Position;
  /** For a format that a last line would break: the text with the way to go on inside it. */
  readonly withCursor?: (cursor: string) => string;
  readonly view?: DataView;
}

/** What a listing may fill, leaving room for a heading and the line with the cursor. */
export const pageCharacters = limits.resultCharacters - 2000;

const sealLength = 8;

function digest(text: string): string {
  return createHash("sha256").update(text).digest("base64url").slice(0, sealLength);
}

/**
 * A cursor holds its position, so the server keeps nothing and every page is read afresh. Its seal
 * ties it to one client's listing. It grants nothing: each page passes the policy again.
 */
export function encodeCursor(listing: string, cursor: Cursor): string {
  const payload = Buffer.from(JSON.stringify(cursor)).toString("base64url");
  return digest(listing + payload) + payload;
}

export function decodeCursor(listing: string, text: string | undefined): Cursor {
  if (text === undefined) return {};
  const payload = text.slice(sealLength);
  try {
    if (digest(listing + payload) === text.slice(0, sealLength)) {
      return cursorSchema.parse(JSON.parse(Buffer.from(payload, "base64url").toString()));
    }
  } catch {
    // A damaged cursor gets the same answer as another listing's.
  }
  throw new PortholeError(
    "invalid",
    "This cursor does not belong to this call. Send it with the same arguments as before, or leave it out to start again.",
  );
}

/** Holds a page to the size limit, and ends it with the way to go on. */
export function finishPage(listing: string, { shown, ...position }: Cursor, page: Page): string {
  const [offset, seen] = shown ?? [0];
  if (seen !== undefined && seen !== digest(page.text.slice(0, offset))) {
    throw new PortholeError(
      "conflict",
      "The result has changed since the last page. Call again without the cursor.",
    );
  }
  const rest = page.text.slice(offset);
  const more = (cursor: Cursor) =>
    `\n[More: call again with the same arguments and cursor "${encodeCursor(listing, cursor)}".]`;
  const whole = page.next
    ? (page.withCursor?.(encodeCursor(listing, page.next)) ?? rest + more(page.next))
    : rest;
  if (whole.length <= limits.resultCharacters) return whole;

  const room = Math.min(pageCharacters, limits.resultCharacters - more(position).length - 100);
  const lineEnd = rest.lastIndexOf("\n", room);
  const text = lineEnd > room / 2 ? rest.slice(0, lineEnd) : cut(rest, room);
  const end = offset + text.length + (lineEnd > room / 2 ? 1 : 0);
  return text + more({ ...position, shown: [end, digest(page.text.slice(0, end))] });
}

/** Holds to the size limit the result of a call that cannot be repeated for more. */
export function onlyPage(text: string): string {
  if (text.length <= limits.resultCharacters) return text;
  const kept = cut(text, pageCharacters);
  return `${kept}\n[${count(text.length - kept.length, "more character")} left out. Use read_file or git_changes to see the files.]`;
}
