import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { application, drain, inStream, pluck, SEED } from './streams.testkit.js';

const numbered = (...counts) => counts.map((seq) => ({ seq }));

test('a gap or a repeat is reported once and still delivered, and packets in transit are not checked', () => {
  const { app, errors } = application();
  const { stream, arrive } = inStream(app);
  app.configure();
  arrive(...numbered(5, 7, 7), { seq: 99, dest: 3 }, { seq: 8 });
  expect(errors).toEqual(['in InStreamSCErr {"expected":6,"actual":7}', 'in InStreamSCErr {"expected":8,"actual":7}']);
  expect(stream.state).toBe('PCKT_AVAIL');
  expect([pluck(drain(stream), 'seq'), stream.state, app.pool.free]).toEqual([[5, 7, 7, 99, 8], 'WAITING', 12]);
});

test.each([
  ['application', 1],
  ['stream', 0],
])('with counters of %s scope, two sources that each count from 1 make %i errors', (counterScope, count) => {
  const { app, errors } = application({ counterScope });
  const streams = [inStream(app), inStream(app, { name: 'other', sources: [3] })];
  app.configure();
  for (const { arrive } of streams) arrive(...numbered(1, 2));
  expect(errors).toHaveLength(count);
});

describe('unlike the C framework', () => {
  test('errors name the stream concerned, and a queue of one empties again', () => {
    const { app, errors } = application();
    inStream(app);
    const { stream, arrive } = inStream(app, { name: 'second', sources: [3], queueSize: 1 });
    app.configure();
    arrive(...numbered(1, 3));
    expect(errors).toEqual(['second InStreamSCErr {"expected":2,"actual":3}', 'second InStreamPQFull']);
    expect([drain(stream).length, stream.state]).toEqual([1, 'WAITING']);
  });

  test('an empty pool leaves the packet on the link', () => {
    const { app, errors } = application({ poolSize: 1 });
    const { stream, waiting, arrive } = inStream(app);
    app.configure();
    arrive(...numbered(1, 2));
    expect([app.error, waiting.length, stream.getPckt().seq]).toEqual(['PcktAllocationFail', 1, 1]);
    stream.pcktAvail();
    expect([stream.getPckt().seq, errors]).toEqual([2, []]);
  });

  test('a narrow counter may wrap', () => {
    const { app, errors } = application({ counterBits: 14 });
    const { arrive } = inStream(app);
    app.configure();
    arrive(...numbered(16_382, 16_383, 0, 1));
    expect(errors).toEqual([]);
    arrive(...numbered(16_383, 1));
    expect(errors.at(-1)).toBe('in InStreamSCErr {"expected":0,"actual":1}');
  });
});

test('each run of lost packets is reported exactly once', () => {
  const property = (arrives) => {
    const { app, errors } = application();
    const { stream, arrive } = inStream(app);
    app.configure();
    for (const [index, arrived] of arrives.entries()) {
      if (arrived) arrive({ seq: index + 1 });
      stream.getPckt();
    }
    expect(errors).toHaveLength(
      arrives
        .map(Number)
        .join('')
        .match(/1(?=0+1)/g)?.length ?? 0,
    );
  };
  fc.assert(fc.property(fc.array(fc.boolean(), { maxLength: 40 }), property), SEED);
});
