import type { ReadOptions } from "../options";
import { literal } from "../sql";
import { show } from "./names";
import { keptAsText, matches, whole, type Reading } from "./reading";

type Order = NonNullable<ReadOptions["date_order"]>;

/** A spelling of a date. Its three groups come in `order`, or in one that the values must tell. */
interface Form {
  readonly pattern: string;
  readonly order?: Order;
  readonly namedMonth?: boolean;
  readonly shortYear?: boolean;
}

const months = "jan feb mar apr may jun jul aug sep oct nov dec".split(" ");
const month = `(${months.join("|")})(?:uary|ruary|ch|il|e|y|ust|t|tember|ober|ember)?\\.?`;
const day = "(\\d\\d?)(?:st|nd|rd|th)?";
const weekday = "(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?";
const forms: readonly Form[] = [
  { pattern: "(\\d{4})[-/.年](\\d\\d?)[-/.月](\\d\\d?)日?", order: "ymd" },
  { pattern: "(\\d\\d?)[-/.](\\d\\d?)[-/.](\\d{4})" },
  { pattern: "(\\d\\d?)/(\\d\\d?)/(\\d\\d)", shortYear: true },
  { pattern: "(\\d\\d)[-.](\\d\\d)[-.](\\d\\d)", shortYear: true },
  { pattern: `${weekday}${day}\\.?[- /]${month},?[- /](\\d{4})`, order: "dmy", namedMonth: true },
  { pattern: `${weekday}${month}[- ]${day},?[- ](\\d{4})`, order: "mdy", namedMonth: true },
  { pattern: `${day}[- ]${month}[- ](\\d\\d)`, order: "dmy", namedMonth: true, shortYear: true },
];
const clock = "(?:[01]?\\d|2[0-3]):[0-5]\\d(?::[0-5]\\d(?:\\.\\d{1,6}0{0,3})?)?";
const time = `(?:T|,? )(?:${clock}|(?:0?[1-9]|1[0-2]):[0-5]\\d(?::[0-5]\\d)? ?[ap]m)`;
const spelled = forms.map((form) => ({ form, test: whole(`${form.pattern}(${time})?`, "i") }));

const isoDate = "\\d{4}-\\d\\d-\\d\\d";
const isoTime = (places: number) =>
  `[T ](?:[01]\\d|2[0-3]):[0-5]\\d(?::[0-5]\\d(?:\\.\\d{1,${places}}0*)?)?`;
const isoTypes = [
  ["DATE", isoDate],
  ["TIMESTAMP", `${isoDate}(?:${isoTime(6)})?`],
  ["TIMESTAMP_NS", `${isoDate}(?:${isoTime(9)})?`],
  ["TIMESTAMPTZ", `${isoDate}${isoTime(6)}(?:Z| UTC|[-+](?:0\\d|1[0-4])(?::?[0-5]\\d)?)`],
  ["TIME", "(?:[01]?\\d|2[0-3]):[0-5]\\d:[0-5]\\d(?:\\.\\d{1,6})?"],
].map(([type = "", pattern = ""]) => ({ type, pattern, test: whole(pattern) }));

interface Parsed {
  readonly value: string;
  readonly form: Form;
  readonly parts: readonly string[];
  readonly hasTime: boolean;
}

function parse(value: string): Parsed | undefined {
  for (const { form, test } of spelled) {
    const match = test.exec(value);
    if (match) return { value, form, parts: match.slice(1, 4), hasTime: match[4] !== undefined };
  }
  return undefined;
}

export function isDate(value: string): boolean {
  return isoTypes.some(({ test }) => test.test(value)) || parse(value) !== undefined;
}

function exists(parts: readonly string[], order: Order): boolean {
  const part = (letter: string) => parts[order.indexOf(letter)] ?? "";
  const monthIndex = Number(part("m")) - 1;
  const index = Number.isNaN(monthIndex) ? months.indexOf(part("m").toLowerCase()) : monthIndex;
  const date = new Date(Date.UTC(2000 + (Number(part("y")) % 400), index, Number(part("d"))));
  return part("d").length <= 2 && date.getUTCMonth() === index;
}

export function readDates(values: readonly string[], chosen?: Order): Reading | undefined {
  const iso = isoTypes.find(({ test }) => values.every((value) => test.test(value)));
  if (iso) {
    const { type, pattern } = iso;
    const wrong = values.find((value) => !exists(value.slice(0, 10).split("-"), "ymd"));
    if (wrong && type !== "TIME") return keptAsText(`${show(wrong)} is not a date`);
    // The engine takes a zone only after the seconds.
    const needsSeconds = values.some((value) => /^.{16}[-+Z ]/.test(value));
    const full = (value: string) =>
      needsSeconds ? `regexp_replace(${value}, '^(.{16})([-+Z ])', '\\1:00\\2')` : value;
    return {
      fits: (value) => `(${usualShape(value, values[0] ?? "")} OR ${matches(value, pattern)})`,
      convert: (value) => `${full(value)}::${type}`,
    };
  }

  const dates: Parsed[] = [];
  for (const value of values) {
    const date = parse(value);
    if (!date) return undefined;
    dates.push(date);
  }
  const open = dates.filter(({ form }) => !form.order);
  const hasShortYears = open.some(({ form }) => form.shortYear);
  const candidates: Order[] = hasShortYears ? ["dmy", "mdy", "ymd"] : ["dmy", "mdy"];
  // One option serves the whole file, so it yields where a column cannot be in that order.
  const possible = candidates.filter((order) => open.every(({ parts }) => exists(parts, order)));
  const orders = chosen && possible.includes(chosen) ? [chosen] : possible;
  const [order] = orders;
  const wrong = dates.find(({ form, parts }) => !exists(parts, form.order ?? chosen ?? "dmy"));
  if (!order || dates.some(({ form, parts }) => form.order && !exists(parts, form.order))) {
    return keptAsText(`no one order makes ${show(wrong?.value ?? "")} and the other values dates`);
  }

  const notes: string[] = [];
  const example = open[0]?.value;
  if (example !== undefined && order !== chosen) {
    if (orders.length > 1 && !(order === "dmy" && open.every(isDottedWithFullYear))) {
      const reason = `${show(example)} could be ${orders.join(" or ")} (option: date_order)`;
      return { ...keptAsText(reason), fits: (value) => staysAmbiguous(value, dates, orders) };
    }
    notes.push(`dates are read in the order ${order} (option: date_order).`);
  }
  if (dates.some(({ form }) => form.shortYear)) {
    notes.push("two-digit years are read as 1969 to 2068.");
  }
  const hasTime = dates.some((date) => date.hasTime);
  return {
    fits: (value) => matches(value, anyOf(dates, hasTime)),
    convert(value) {
      const date = dateSql(value, dates, order);
      return hasTime ? withTime(date, value) : date;
    },
    notes,
  };
}

/** A cheaper test for the commonest spellings, in which the conversion itself checks each digit. */
function usualShape(value: string, example: string): string {
  if (!/^\d{4}-\d\d-\d\d([T ]\d\d:\d\d:\d\d)?$/.test(example)) return "false";
  return `(${value} LIKE '${example.replace(/\d/g, "_")}' AND ${value} >= '1')`;
}

/** Where dates are written with dots, the day comes first. */
function isDottedWithFullYear({ value }: Parsed): boolean {
  return /^\d+\.\d+\.\d{4}/.test(value);
}

function formsOf(dates: readonly Parsed[]): Form[] {
  return [...new Set(dates.map(({ form }) => form))];
}

function anyOf(dates: readonly Parsed[], hasTime: boolean): string {
  const patterns = formsOf(dates).map(({ pattern }) => pattern);
  return `(?i)(?:${patterns.join("|")})${hasTime ? `(?:${time})?` : ""}`;
}

/** A later row may rule an order out. */
function staysAmbiguous(value: string, dates: readonly Parsed[], orders: readonly Order[]): string {
  const readings = orders.map((order) => `TRY(${dateSql(value, dates, order)}) IS NOT NULL`);
  return [matches(value, anyOf(dates, true)), ...readings].join(" AND ");
}

function dateSql(value: string, dates: readonly Parsed[], openOrder: Order): string {
  const cases = formsOf(dates).map(({ pattern, order = openOrder, namedMonth, shortYear }) => {
    const full = literal(`(?i)^${pattern}(?:${time})?$`);
    const groups = ["y", "m", "d"].map((letter) => `\\${order.indexOf(letter) + 1}`).join("-");
    const format = `${shortYear ? "%y" : "%Y"}-${namedMonth ? "%b" : "%m"}-%d`;
    return `WHEN regexp_matches(${value}, ${full})
      THEN strptime(regexp_replace(${value}, ${full}, '${groups}'), '${format}')::DATE`;
  });
  return `(CASE ${cases.join(" ")} END)`;
}

function withTime(date: string, value: string): string {
  const text = `upper(replace(regexp_extract(${value}, '\\d\\d?:.*'), ' ', ''))`;
  return `(${date} + CASE WHEN ${text} = '' THEN TIME '00:00'
    WHEN ${text} LIKE '%M' THEN strptime(${text}, ['%I:%M%p', '%I:%M:%S%p'])::TIME
    ELSE ${text}::TIME END)`;
}
