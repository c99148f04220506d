import * as z from "zod";
import { defineTool } from "./tool";

export const queryData = defineTool({
  name: "query_data",
  title: "Query data",
  description: "Use to run one read-only SQL query over all rows.",
  input: { sql: z.string() },
  effect: "read",
  run: ({ sql }) => Promise.resolve(sql),
});
