const ROUNDS = 21;
const ROUND_MS = 25;
const WARM_UP_MS = 400;
/** A contestant that needs this long for one run gets only the first few rounds. */
const SLOW_MS = 150;
const SLOW_ROUNDS = 5;

let kept;

/** Milliseconds a run. Nothing is awaited that is not a promise. */
async function time(run, count) {
  const start = performance.now();
  for (let i = 0; i < count; i++) {
    kept = run();
    if (kept instanceof Promise) kept = await kept;
  }
  return (performance.now() - start) / count;
}

async function warmUp({ run, warmUpMs = WARM_UP_MS }) {
  let each;
  const start = performance.now();
  for (let count = 1; performance.now() - start < warmUpMs;) {
    each = await time(run, count);
    count = Math.min(count * 2, Math.ceil(ROUND_MS / each));
  }
  return each;
}

function quantile(sorted, q) {
  return sorted[Math.round((sorted.length - 1) * q)];
}

/**
 * Times contestants in interleaved rounds, each round starting with another one. Gives the median in
 * milliseconds, and as spread the distance between the quartiles relative to it.
 */
export async function race(contestants) {
  const lanes = [];
  for (const contestant of contestants)
    lanes.push({ contestant, each: await warmUp(contestant), samples: [] });
  for (let round = 0; round < ROUNDS; round++) {
    for (let i = 0; i < lanes.length; i++) {
      const { contestant, each, samples } = lanes[(i + round) % lanes.length];
      if (each > SLOW_MS && round >= SLOW_ROUNDS) continue;
      samples.push(
        (await time(contestant.run, Math.ceil(ROUND_MS / each))) / (contestant.operations ?? 1),
      );
    }
  }
  return lanes.map(({ contestant: { name, isLimit }, samples }) => {
    const median = quantile(
      samples.sort((a, b) => a - b),
      0.5,
    );
    return {
      name,
      isLimit,
      median,
      spread: (quantile(samples, 0.75) - quantile(samples, 0.25)) / median,
    };
  });
}
