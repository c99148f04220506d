import { isUtf8 } from "node:buffer";
import type { Context } from "../context";
import { streamText } from "../workspace/content";
import { decode, type Encoding, guessLegacyEncoding, utf8 } from "../workspace/encoding";
import { ripgrep } from "../workspace/ripgrep";
import { absolutePath } from "../workspace/workspace";
import { decodedLines, type MatchingFile } from "./count";
import { type Pattern, patternArguments } from "./pattern";

export interface Excerpt {
  readonly file: MatchingFile;
  readonly line: number;
  /** False for a line of context. */
  readonly matched: boolean;
  /** A long line is cut to a window around its first match. */
  readonly text: string;
}

export interface ExcerptRequest {
  readonly files: readonly MatchingFile[];
  readonly contextLines: number;
  /** Lines of the first file up to this one were already shown. */
  readonly afterLine: number;
  /** How many lines to fetch, context included. */
  readonly most: number;
}

interface RawExcerpt {
  readonly file: MatchingFile;
  readonly line: number;
  readonly matched: boolean;
  readonly bytes: Buffer;
  readonly cutBefore: boolean;
  readonly cutAfter: boolean;
}

const windowBytes = 400;
/** Keeps a command line within what Windows allows. */
const filesPerRun = 64;

/** The second pass of a search: the matching lines of the given files, in order. */
export async function fetchExcerpts(
  context: Context,
  pattern: Pattern,
  request: ExcerptRequest,
): Promise<Excerpt[]> {
  const { files, afterLine, most } = request;
  const raw: RawExcerpt[] = [];
  const options = [
    ...["--text", "--threads=1", "--with-filename", "--line-number", "--column"],
    ...[
      `--context=${request.contextLines}`,
      "--no-context-separator",
      ...patternArguments(pattern),
    ],
  ];
  for (const run of runsOf(files)) {
    if (raw.length >= most) break;
    const [{ decoded, root }] = run;
    const byName = new Map(run.map((file) => [decoded ? "<stdin>" : absolutePath(file), file]));
    await ripgrep(
      {
        args: [...options, "--", ...(decoded ? ["-"] : byName.keys())],
        cwd: root.path,
        signal: context.signal,
        input: decoded && [`${(await decodedLines(decoded)).join("\n")}\n`],
      },
      outputLines((name, rest) => {
        const file = byName.get(name);
        const excerpt = file && parseLine(file, rest);
        if (excerpt && (file !== files[0] || excerpt.line > afterLine)) raw.push(excerpt);
        return raw.length >= most ? "stop" : undefined;
      }),
    );
  }
  return decodeExcerpts(context, raw);
}

/** Neighbouring files on disk share one run of ripgrep. */
function runsOf(files: readonly MatchingFile[]): [MatchingFile, ...MatchingFile[]][] {
  const runs: [MatchingFile, ...MatchingFile[]][] = [];
  for (const file of files) {
    const run = runs.at(-1);
    if (run && !run[0].decoded && !file.decoded && run.length < filesPerRun) run.push(file);
    else runs.push([file]);
  }
  return runs;
}

/** Reads `PATH NUL REST LF` records. */
function outputLines(
  onLine: (name: string, rest: Buffer) => "stop" | undefined,
): (chunk: Buffer) => "stop" | undefined {
  let held: Buffer[] = [];
  return (chunk) => {
    held.push(chunk);
    if (!chunk.includes(10)) return undefined;
    let bytes = Buffer.concat(held);
    for (;;) {
      const separator = bytes.indexOf(0);
      const end = separator < 0 ? -1 : bytes.indexOf(10, separator);
      if (end < 0) break;
      if (onLine(bytes.toString("utf8", 0, separator), bytes.subarray(separator + 1, end)))
        return "stop";
      bytes = bytes.subarray(end + 1);
    }
    held = [bytes];
    return undefined;
  };
}

function parseLine(file: MatchingFile, record: Buffer): RawExcerpt | undefined {
  const prefix = /^(\d+)(?::(\d+):|-)/.exec(record.toString("latin1", 0, 40));
  if (!prefix) return undefined;
  const line = record.subarray(prefix[0].length, record.at(-1) === 13 ? -1 : undefined);
  const column = Number(prefix[2] ?? 1) - 1;
  let start = line.length <= windowBytes ? 0 : Math.max(0, column - windowBytes / 4);
  let end = Math.min(line.length, start + windowBytes);
  const continues = (index: number) => ((line[index] ?? 0) & 0xc0) === 0x80;
  for (let step = 0; step < 3; step++) {
    if (start > 0 && continues(start)) start--;
    if (continues(end)) end++;
  }
  return {
    file,
    line: Number(prefix[1]),
    matched: prefix[2] !== undefined,
    bytes: Buffer.from(line.subarray(start, end)),
    cutBefore: start > 0,
    cutAfter: end < line.length,
  };
}

async function decodeExcerpts(context: Context, raw: RawExcerpt[]): Promise<Excerpt[]> {
  const encodings = new Map<MatchingFile, Encoding>();
  const excerpts: Excerpt[] = [];
  for (const { bytes, cutBefore, cutAfter, ...place } of raw) {
    if (!isUtf8(bytes) && !encodings.has(place.file)) {
      const entry = await context.workspace.file(absolutePath(place.file));
      const whole = (await streamText(entry, context.signal))?.encoding;
      encodings.set(place.file, whole?.guessed ? whole : await guessLegacyEncoding(bytes));
    }
    const text = await decode(bytes, encodings.get(place.file) ?? utf8);
    excerpts.push({ ...place, text: `${cutBefore ? "…" : ""}${text}${cutAfter ? "…" : ""}` });
  }
  return excerpts;
}
