import { isUtf8 } from "node:buffer";

export interface Encoding {
  /** A name that iconv-lite knows, in lower case. */
  readonly name: string;
  /** The length of the byte-order mark, in bytes. */
  readonly bom: number;
  /** True where the bytes do not prove it. */
  readonly guessed: boolean;
}

export const utf8: Encoding = { name: "utf-8", bom: 0, guessed: false };

const marks = [
  ["utf-8", [0xef, 0xbb, 0xbf]],
  ["utf-32le", [0xff, 0xfe, 0, 0]],
  ["utf-32be", [0, 0, 0xfe, 0xff]],
  ["utf-16le", [0xff, 0xfe]],
  ["utf-16be", [0xfe, 0xff]],
] as const;

const western = "windows-1252";
const latinPages = [western, "windows-1250", "windows-1254", "windows-1257"];
const asianPages = ["cp932", "euc-jp", "gb18030", "big5", "cp949"];
const alphabetPages = [
  "windows-1251",
  "windows-1253",
  "windows-1255",
  "windows-1256",
  "cp874",
  "koi8-r",
];
const sampleBytes = 64 * 1024;

/** The encoding of whole lines of text; nothing for binary data. */
export async function detectEncoding(bytes: Buffer): Promise<Encoding | undefined> {
  const mark = marks.find(([, start]) => start.every((byte, index) => bytes[index] === byte));
  if (mark) return { name: mark[0], bom: mark[1].length, guessed: false };
  const head = bytes.subarray(0, 8192);
  if (head.includes(0)) return unmarkedUtf16(head);
  if (isUtf8(bytes)) return utf8;
  return isMostlyControls(head) ? undefined : guessLegacyEncoding(bytes);
}

export async function decode(bytes: Buffer, { name, bom }: Encoding): Promise<string> {
  if (name === "utf-8") return bytes.toString("utf8", bom);
  const { default: iconv } = await import("iconv-lite");
  return iconv.decode(bytes.subarray(bom), name, { stripBOM: false });
}

/** How to mention an encoding to the reader; nothing for plain UTF-8. */
export function describeEncoding({ name, guessed }: Encoding): string | undefined {
  if (name === "utf-8") return guessed ? "UTF-8 with damaged bytes, shown as \ufffd" : undefined;
  return guessed ? `read as ${name}, a guess` : name;
}

/** Text in UTF-16 has its zero bytes on one side, and no control characters. */
function unmarkedUtf16(head: Buffer): Encoding | undefined {
  const pairs = Buffer.from(head.subarray(0, head.length - (head.length % 2)));
  for (const name of ["utf-16le", "utf-16be"]) {
    const text = (name === "utf-16le" ? pairs : pairs.swap16()).toString("utf16le");
    const plain = text.match(/[ -~\t\r\n]/g)?.length ?? 0;
    if (plain * 3 > text.length && !/[^\P{Cc}\t\r\n\f]/u.test(text)) {
      return { name, bom: 0, guessed: true };
    }
  }
  return undefined;
}

function isMostlyControls(head: Buffer): boolean {
  return head.filter((byte) => byte < 9 || (byte > 13 && byte < 27)).length * 50 > head.length;
}

export async function guessLegacyEncoding(bytes: Buffer): Promise<Encoding> {
  const sample = nonAsciiLines(bytes);
  const asUtf8 = sample.toString();
  const damaged = asUtf8.match(/\ufffd/g)?.length ?? 0;
  const whole = (asUtf8.match(/\P{ASCII}/gu)?.length ?? 0) - damaged;
  if (whole > 2 * damaged) return { ...utf8, guessed: true };

  // Words in Greek or Cyrillic are runs of high bytes; lone ones are accents.
  const hasRuns = /[\x80-\xff]{3}/.test(sample.toString("latin1"));
  const detectEncodings = [...latinPages, ...asianPages, ...(hasRuns ? alphabetPages : [])];
  const { detectAll } = await import("jschardet");
  const guesses = detectAll(sample, { minimumThreshold: 0, detectEncodings }).map(
    ({ encoding, confidence }) => ({ name: encoding?.toLowerCase() ?? western, confidence }),
  );
  // On a few accents the detector barely tells the Latin pages apart, so the commonest wins ties.
  const usual = guesses.find((guess) => guess.name === western)?.confidence ?? 0;
  const name = guesses.find((guess) => guess.confidence > 2.5 * usual)?.name ?? western;
  return { name, bom: 0, guessed: true };
}

/** ASCII lines say nothing of the encoding, and would crowd the telling ones out of a sample. */
function nonAsciiLines(bytes: Buffer): Buffer {
  const lines: Buffer[] = [];
  for (let index = 0, size = 0; index < bytes.length && size < sampleBytes; index++) {
    if ((bytes[index] ?? 0) < 0x80) continue;
    const window = bytes.subarray(Math.max(0, index - 100), index);
    const start = index - window.length + window.lastIndexOf(10) + 1;
    const newline = bytes.indexOf(10, index);
    index = Math.min(newline < 0 ? bytes.length : newline, start + sampleBytes);
    lines.push(bytes.subarray(start, index + 1));
    size += index - start;
  }
  return Buffer.concat(lines);
}
