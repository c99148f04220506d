// The full zod compiles its checks with `new Function`, which the page's policy forbids.
import * as z from "zod/mini";
import type { DataView } from "../../core/data/types";

const value = z.union([z.string(), z.number(), z.boolean(), z.null()]);
const rows = z.array(z.array(value));
const texts = z.array(z.string());
const count = z.number().check(z.gte(0));
const column = { name: z.string(), type: z.string() };

const columnProfile = z.object({
  ...column,
  nulls: count,
  distinct: count,
  min: z.optional(value),
  max: z.optional(value),
  top: z.array(z.object({ value, count })),
  numbers: z.optional(
    z.object({
      mean: z.number(),
      quartiles: z.tuple([z.number(), z.number(), z.number()]),
      outliers: count,
    }),
  ),
  histogram: z.optional(z.array(count)),
});

const trend = z.object({
  column: z.string(),
  unit: z.string(),
  measures: texts,
  periods: z.array(
    z.object({ start: z.string(), rows: count, means: z.array(z.nullable(z.number())) }),
  ),
});

const profile = z.object({
  rows: count,
  duplicateRows: count,
  columns: z.array(columnProfile),
  correlations: z.array(z.object({ first: z.string(), second: z.string(), r: z.number() })),
  trend: z.optional(trend),
  sample: rows,
  notes: texts,
});

const view = z.union([
  z.object({ kind: z.literal("profile"), title: z.string(), profile }),
  z.object({
    kind: z.literal("table"),
    columns: z.array(z.object(column)),
    rows,
    more: z.boolean(),
    notes: texts,
  }),
]);

/** Nothing, for a view that cannot be drawn truthfully. The result's text then stands alone. */
export function readView(given: unknown): DataView | undefined {
  const { data } = view.safeParse(given);
  if (!data) return undefined;
  const { columns, rows } =
    data.kind === "table" ? data : { ...data.profile, rows: data.profile.sample };
  return rows.every((row) => row.length === columns.length) ? data : undefined;
}
