import type { Value } from "../../core/data/types";
import { formatCount } from "../result/output";
import { formatValue, timeOf, type Kind, type Table } from "./values";

export const chartTypes = ["bar", "line", "scatter"] as const;

/** Each axis is a column's index. With no `x`, rows are drawn by their number. */
export interface Axes {
  type: (typeof chartTypes)[number];
  x?: number;
  y: number;
  /** The column whose values each get a colour. */
  series?: number;
}

export interface Point {
  x: number;
  y: number;
  /** The two values as the table shows them, which a position can only come near. */
  texts: [x: string, y: string];
}

export interface Plot {
  type: Axes["type"];
  titles: [x: string, y: string];
  /** On a scale of text, a point's `x` is an index into `labels`. */
  scale: Kind;
  labels: string[];
  series: { name: string; points: Point[] }[];
  /** What is left out. */
  notes: string[];
}

/** As many as a theme has chart colours. */
const mostSeries = 6;
const mostLabels = 200;

function distinctIn({ rows }: Table, ...columns: number[]): number {
  return new Set(rows.map((row) => JSON.stringify(columns.map((column) => row[column])))).size;
}

export function columnsOfKind(kinds: Kind[], kind: Kind): number[] {
  return [...kinds.keys()].filter((column) => kinds[column] === kind);
}

export function seriesColumns(table: Table): number[] {
  return [...table.columns.keys()].filter((column) => {
    const distinct = distinctIn(table, column);
    return distinct > 1 && distinct <= mostSeries;
  });
}

/** Nothing, where no column holds numbers. Keys tend to come first in a query, and measures last. */
export function defaultAxes(table: Table, kinds: Kind[]): Axes | undefined {
  const numbers = columnsOfKind(kinds, "number");
  const y = numbers.pop();
  if (y === undefined) return undefined;
  const texts = columnsOfKind(kinds, "text");
  const x = columnsOfKind(kinds, "date")[0] ?? texts[0] ?? numbers[0];
  if (x === undefined) return { type: "bar", y };

  const isKey = (...columns: number[]) => distinctIn(table, ...columns) === table.rows.length;
  const type = kinds[x] === "text" ? "bar" : "line";
  if (isKey(x)) return { type: kinds[x] === "number" ? "scatter" : type, x, y };
  const groups = seriesColumns(table).filter((column) => column !== x && texts.includes(column));
  const series = groups.find((column) => isKey(x, column));
  // Rows that share an x would make a line double back, and bars repeat their label.
  if (series === undefined) return { type: "scatter", x, y };
  return { type, x, y, series };
}

/** One mark a row: nothing is summed or averaged. */
export function plotOf({ columns, rows }: Table, kinds: Kind[], axes: Axes): Plot {
  const { type, x, y } = axes;
  const scale = type === "bar" ? "text" : x === undefined ? "number" : (kinds[x] ?? "text");
  const titles: Plot["titles"] = [columns[x ?? -1]?.name ?? "Row", columns[y]?.name ?? ""];
  const series = new Map<Value, Point[]>();
  const slots = new Map<string, number>();
  const repeats = new Map<string, number>();
  const labels: string[] = [];

  /** Series share a label's place. Within one, a repeated label gets a new place unless scattered. */
  function slotOf(value: Value, group: Value): number | undefined {
    const pair = JSON.stringify([value, group]);
    const repeat = type === "scatter" ? 0 : (repeats.get(pair) ?? 0);
    repeats.set(pair, repeat + 1);
    const key = JSON.stringify([value, repeat]);
    if (!slots.has(key) && labels.length < mostLabels) {
      slots.set(key, labels.push(formatValue(value)) - 1);
    }
    return slots.get(key);
  }

  let [missing, beyond] = [0, 0];
  for (const [index, row] of rows.entries()) {
    const across = x === undefined ? index + 1 : (row[x] ?? null);
    const up = row[y] ?? null;
    const group = axes.series === undefined ? titles[1] : (row[axes.series] ?? null);
    const height = positionOf(up, "number");
    const place = scale === "text" ? slotOf(across, group) : positionOf(across, scale);
    if (place === undefined) beyond++;
    else if (!Number.isFinite(place) || !Number.isFinite(height)) missing++;
    else {
      const points = series.get(group) ?? [];
      points.push({ x: place, y: height, texts: [formatValue(across), formatValue(up)] });
      series.set(group, points);
    }
  }

  const notes = [
    missing > 0 && `Not drawn: ${formatCount(missing, "row")} with NULL or no finite number.`,
    beyond > 0 &&
      `Not drawn: ${formatCount(beyond, "row")} past the first ${mostLabels} labels. Group the rows in the query.`,
  ];
  return {
    type,
    titles,
    scale,
    labels,
    series: [...series].map(([name, points]) => ({
      name: formatValue(name),
      points: points.sort((first, second) => first.x - second.x),
    })),
    notes: notes.filter((note) => note !== false),
  };
}

function positionOf(value: Value, scale: Kind): number {
  if (value === null || value === "") return NaN;
  return scale === "date" ? timeOf(value) : Number(value);
}
