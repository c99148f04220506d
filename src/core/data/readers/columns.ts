import type { ReadOptions } from "../options";
import { literal } from "../sql";
import { isDate, readDates } from "./dates";
import { show, showAll } from "./names";
import { marksOf, readNumbers, type NumberHints } from "./numbers";
import { keptAsText, type Reading } from "./reading";

export interface Hints extends NumberHints {
  readonly dateOrder?: ReadOptions["date_order"];
  /** The source says that these are strings, and has no type for dates. */
  readonly strings?: boolean;
}

const padding = " \t\r\n\u00a0";
const missing =
  /^(|na|n\/a|n\.a\.|#n\/a|<na>|nan|nat|null|\(null\)|none|nil|missing|\\n|[-–—?.]|--|\.\.\.?|#(div\/0|value|ref|num|null)!|#name\?)$/i;

function unpadded(value: string): string {
  let [start, end] = [0, value.length];
  while (start < end && padding.includes(value.charAt(start))) start++;
  while (end > start && padding.includes(value.charAt(end - 1))) end--;
  return value.slice(start, end);
}

export function isMissingMarker(value: string): boolean {
  return missing.test(value);
}

/** The reading that is right for all of `seen`. It does not fit a value that would change it. */
export function chooseReading(name: string, seen: ReadonlySet<string>, hints: Hints): Reading {
  const all = [...new Set([...seen].map(unpadded))];
  const markers = all.filter(isMissingMarker);
  const values = all.filter((value) => !isMissingMarker(value));
  const reading: Reading =
    values.length > 0 ? readValues(name, values, hints) : { fits: () => "false" };
  const { fits, convert, notes = [] } = reading;
  if (!fits) return reading;

  const isPadded = [...seen].some((value) => value !== unpadded(value));
  const bare = (value: string) => (isPadded ? `trim(${value}, ${literal(padding)})` : value);
  const unlessMarker = (value: string, then: string, otherwise: (value: string) => string) =>
    markers.length === 0
      ? otherwise(bare(value))
      : `CASE WHEN ${bare(value)} IN (${markers.map(literal).join()}) THEN ${then}
          ELSE ${otherwise(bare(value))} END`;
  const named = convert ? markers.filter(Boolean).sort() : [];
  return {
    fits: (value) => unlessMarker(value, "true", fits),
    convert: convert && ((value) => unlessMarker(value, "NULL", convert)),
    notes: named.length > 0 ? [...notes, `${showAll(named)} read as missing.`] : notes,
  };
}

function readValues(name: string, values: readonly string[], hints: Hints): Reading {
  if (hints.strings) {
    return values.every((value) => /^-?(0|[1-9]\d*)(\.\d+)?$/.test(value))
      ? keptAsText("the file stores its numbers as strings; cast it to calculate")
      : (readDates(values, hints.dateOrder) ?? {});
  }
  if (values.every((value) => /^(true|false)$/i.test(value))) {
    return {
      fits: (value) => `lower(${value}) IN ('true', 'false')`,
      convert: (value) => `${value}::BOOLEAN`,
    };
  }
  return (
    readNumbers(name, values, hints) ?? readDates(values, hints.dateOrder) ?? explainText(values)
  );
}

/** Text needs a note only where most of it looks like something else. */
function explainText(values: readonly string[]): Reading {
  const kinds = [
    ["a number", "numbers (option: decimal_mark)", (value: string) => marksOf(value).length > 0],
    ["a date", "dates", isDate],
  ] as const;
  for (const [one, many, isOfKind] of kinds) {
    const odd = values.filter((value) => !isOfKind(value));
    if (odd.length * 2 > values.length) continue;
    const [first] = odd;
    if (first === undefined) return keptAsText(`it mixes ways to write ${many}`);
    return keptAsText(
      `${show(first)} ${/^0\d+$/.test(first) ? "has a leading zero" : `is not ${one}`}`,
    );
  }
  return {};
}
