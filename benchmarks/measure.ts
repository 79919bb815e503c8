export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Runs each piece of work in turn, once to warm up and then `rounds` times. Gives each one's median in seconds. */
export async function race(works, rounds = 5) {
  const times = works.map(() => []);
  for (let round = 0; round <= rounds; round++) {
    for (const [index, work] of works.entries()) {
      const start = performance.now();
      await work();
      if (round > 0) times[index].push((performance.now() - start) / 1000);
    }
  }
  return times.map(median);
}

export const figure = (value) => Number(value.toPrecision(3)).toLocaleString('en');

export function printRow({ work, ours, peer, result, target, met }) {
  console.log(`| ${work} | ${ours} | ${peer} | ${result} | ${target}${met ? '' : ' (missed)'} |`);
}

/** Prints how many times faster `ours` is than `theirs`. Each does `count` units of work, and checks its result. */
export async function compareSpeed({ work, count, ours, peer, theirs, atLeast }) {
  const [ourTime, theirTime] = await race([ours, theirs]);
  const rate = (time) => `${figure(count / time / 1e6)} M/s`;
  const ratio = theirTime / ourTime;
  printRow({
    work,
    ours: rate(ourTime),
    peer: `${peer}: ${rate(theirTime)}`,
    result: `${figure(ratio)}× as fast`,
    target: `${atLeast}×`,
    met: ratio >= atLeast,
  });
}
