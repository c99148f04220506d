import { DuckDBListValue, DuckDBStructValue, type DuckDBValue } from "@duckdb/node-api";
import { identifier } from "../sql";
import type { Column, ColumnProfile } from "../types";
import { double, isNumeric, isTemporal, measure, shortValue, type Table, toNumber } from "./table";

const topValues = 5;
const bins = 12;

export interface MeasuredColumn {
  readonly profile: ColumnProfile;
  /** The finite range of a column of numbers, or of dates as seconds. */
  readonly range?: readonly [number, number];
  /** How many values are NaN or infinite. */
  readonly notFinite: number;
}

/** One column at a time: the memory that exact counts need is then that of the largest column. */
export async function profileColumn(
  table: Table,
  column: Column,
  rows: number,
): Promise<MeasuredColumn> {
  const name = identifier(column.name);
  const isOrdered = isNumeric(column) || isTemporal(column);
  const hasRange = isOrdered || /^(VARCHAR|TIME|INTERVAL)$/.test(column.type);
  const x = isOrdered ? measure({ ...column, name: "value" }) : "NULL::DOUBLE";
  const [[distinct, present, top, min, max, low, high, finite] = []] = await table.read(`
    SELECT count(*), sum(times), min({rank: -times, value: value}, ${topValues}) FILTER (times > 1),
      ${hasRange ? "min(value), max(value)" : "NULL, NULL"}, min(${x}), max(${x}), sum(times) FILTER (${x} IS NOT NULL)
    FROM (SELECT ${name} AS value, count(*) AS times ${table.from} WHERE ${name} IS NOT NULL GROUP BY 1)`);
  const profile: ColumnProfile = {
    ...column,
    nulls: rows - (toNumber(present) ?? 0),
    distinct: toNumber(distinct) ?? 0,
    ...(min !== null && { min: shortValue(min), max: shortValue(max) }),
    top: items(top).flatMap((item) =>
      item instanceof DuckDBStructValue
        ? [{ value: shortValue(item.entries.value), count: -Number(item.entries.rank) }]
        : [],
    ),
  };
  const notFinite = isOrdered ? (toNumber(present) ?? 0) - (toNumber(finite) ?? 0) : 0;
  const [from, to] = [toNumber(low), toNumber(high)];
  if (from === null || to === null) return { profile, notFinite };
  const range = [from, to] as const;
  return {
    profile: { ...profile, ...(await distribution(table, column, range)) },
    range,
    notFinite,
  };
}

async function distribution(
  table: Table,
  column: Column,
  [low, high]: readonly [number, number],
): Promise<Pick<ColumnProfile, "numbers" | "histogram">> {
  const values = `FROM (SELECT ${measure(column)} AS x ${table.from}) WHERE x IS NOT NULL`;
  const [[mean, points] = []] = isNumeric(column)
    ? await table.read(`SELECT favg(x), quantile_cont(x, [0.25, 0.5, 0.75]) ${values}`)
    : [];
  const [first = 0, median = 0, third = 0] = items(points).map(Number);
  const reach = 1.5 * (third - first);
  // Halving first keeps the width finite for any two doubles.
  const width = (high / 2 - low / 2) / bins || 1;
  const counts = await table.numbers(`
    SELECT least(floor((x / 2 - ${double(low / 2)}) / ${double(width)}), ${bins - 1})::INTEGER, count(*),
      count_if(x < ${double(first - reach)} OR x > ${double(third + reach)})
    ${values} GROUP BY 1`);
  const histogram = Array.from(
    { length: low < high ? bins : 1 },
    (_, bin) => counts.find(([each]) => each === bin)?.[1] ?? 0,
  );
  const average = toNumber(mean);
  if (average === null) return { histogram };
  const outliers = counts.reduce((sum, [, , each]) => sum + (each ?? 0), 0);
  return { histogram, numbers: { mean: average, quartiles: [first, median, third], outliers } };
}

function items(list: DuckDBValue | undefined): readonly DuckDBValue[] {
  return list instanceof DuckDBListValue ? list.items : [];
}
