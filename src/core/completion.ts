import type { Completion } from "./service";

/** The protocol's cap on one answer. */
const most = 100;

/** The candidates that hold what was typed: first those that start with it, or whose name does. */
export function completeFrom(candidates: readonly string[], typed: string): Completion {
  const wanted = typed.toLowerCase();
  const ranks: [string[], string[], string[]] = [[], [], []];
  for (const candidate of new Set(candidates)) {
    const text = candidate.toLowerCase();
    if (text.startsWith(wanted)) ranks[0].push(candidate);
    else if (text.startsWith(wanted, text.lastIndexOf("/") + 1)) ranks[1].push(candidate);
    else if (text.includes(wanted)) ranks[2].push(candidate);
  }
  const values = ranks.flat();
  return { values: values.slice(0, most), total: values.length, hasMore: values.length > most };
}
