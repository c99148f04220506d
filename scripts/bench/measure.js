/** The time that `run` takes. `check` gets its result, so that a wrong answer is never timed. */
export async function timed(run, check) {
  const start = performance.now();
  const result = await run();
  const elapsed = performance.now() - start;
  await check(result);
  return elapsed;
}

/**
 * The median time of each side. The sides take turns, and swap places each round, so that load
 * on the machine falls on both alike. Each side is a function that returns one time.
 */
export async function medians(sides, { rounds, warmUp = 1 }) {
  const times = { ours: [], theirs: [] };
  for (let round = -warmUp; round < rounds; round++) {
    for (const side of round % 2 === 0 ? ["ours", "theirs"] : ["theirs", "ours"]) {
      const time = await sides[side]();
      if (round >= 0) times[side].push(time);
    }
  }
  return { ours: median(times.ours), theirs: median(times.theirs) };
}

function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}
