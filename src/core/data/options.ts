import * as z from "zod";

/** Overrides for how a file is read. Each assumption in a result names the one that settles it. */
export const readOptions = z.strictObject({
  encoding: z.string().optional(),
  delimiter: z.string().optional(),
  header_row: z.int().min(0).optional().describe("0 for none"),
  date_order: z.enum(["dmy", "mdy", "ymd"]).optional(),
  decimal_mark: z.enum([".", ","]).optional(),
  sheet: z.string().optional(),
});

export type ReadOptions = z.infer<typeof readOptions>;
