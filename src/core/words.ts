import { MIB } from "./limits";

export function formatNumber(value: number): string {
  return String(value).replace(/\B(?=(\d{3})+$)/g, ",");
}

export function count(value: number, one: string, many = `${one}s`): string {
  return `${formatNumber(value)} ${value === 1 ? one : many}`;
}

export function formatBytes(bytes: number): string {
  if (bytes < 1024) return count(bytes, "byte");
  const [unit, name] =
    bytes < MIB ? [1024, "KiB"] : bytes < 1024 * MIB ? [MIB, "MiB"] : [1024 * MIB, "GiB"];
  return `${Number((bytes / unit).toFixed(1))} ${name}`;
}

export function lineRange(start: number, end: number): string {
  return start === end ? `line ${start}` : `lines ${start}-${end}`;
}

/** Quotes what a client sent, short enough for a message. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 300 ? `${cut(text, 300)}…` : text);
}

/** The first `length` code units of `text`, or one fewer where that would split a character. */
export function cut(text: string, length: number): string {
  return text.slice(0, (text.codePointAt(length - 1) ?? 0) > 0xffff ? length - 1 : length);
}

export function compareText(first: string, second: string): number {
  return first < second ? -1 : first > second ? 1 : 0;
}
