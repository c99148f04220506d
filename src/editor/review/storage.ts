import type * as vscode from "vscode";
import * as z from "zod";
import { PortholeError } from "../../core/errors";
import { formatNumber } from "../../core/words";

const key = "review";
const most = { threads: 500, characters: 2_000_000, fingerprintLines: 100_000 };

const client = z.object({ id: z.string(), name: z.string() });

const note = z.object({
  client,
  line: z.int().min(1),
  endLine: z.int().min(1),
  severity: z.enum(["error", "warning", "info"]),
  message: z.string(),
  suggestion: z.string().optional(),
  /** The lines as they were when the finding was posted. */
  original: z.array(z.string()),
  replies: z.array(z.string()),
  state: z.enum(["open", "resolved", "applied"]),
});

const review = z.object({
  version: z.literal(1),
  summary: z.object({ client, text: z.string() }).optional(),
  files: z.array(
    z.object({ path: z.string(), fingerprint: z.array(z.string()), notes: z.array(note) }),
  ),
});

/** All that is known of one thread. */
export type Note = z.infer<typeof note>;
export type StoredReview = Omit<z.infer<typeof review>, "version">;

export function loadReview(state: vscode.Memento): StoredReview {
  const stored = state.get(key);
  return (stored === undefined ? undefined : review.safeParse(stored).data) ?? { files: [] };
}

export function saveReview(state: vscode.Memento, { summary, files }: StoredReview) {
  let room = most.fingerprintLines;
  const bounded = files.map((file) => {
    if (file.fingerprint.length > room) return { ...file, fingerprint: [] };
    room -= file.fingerprint.length;
    return file;
  });
  return state.update(key, { version: 1, summary, files: bounded });
}

export function fits(notes: readonly Note[]): boolean {
  return notes.length <= most.threads && JSON.stringify(notes).length <= most.characters;
}

export function tooMany(): PortholeError {
  return new PortholeError(
    "limit",
    `Nothing was added: the editor keeps ${most.threads} open comments, of ${formatNumber(most.characters)} characters in all. Resolve some, or run "Porthole: Clear Review Comments".`,
  );
}
