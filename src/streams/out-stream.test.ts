import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Application, Component } from './index.js';
import { application, outStream, pluck, SEED } from './streams.testkit.js';

describe('the life cycle', () => {
  test('runs each hook in its turn, and ignores a command that does not fit', () => {
    const calls = [];
    const names = ['initCheck', 'initAction', 'configCheck', 'configAction', 'shutdownAction', 'execute'];
    const hooks = Object.fromEntries(names.map((name) => [name, (standard) => (calls.push(name), standard())]));
    const component = new Component(application().app, { name: 'c', hooks });
    const states = ['reset', 'init', 'shutdown', 'execute', 'reset', 'execute', 'shutdown', 'init', 'start'].map(
      (command) => (component[command](), component.state),
    );
    expect(states.join(' ')).toBe(
      'CREATED INITIALIZED INITIALIZED INITIALIZED CONFIGURED CONFIGURED STOPPED STOPPED CREATED',
    );
    expect(calls).toEqual(['initCheck', 'initAction', 'configCheck', 'configAction', 'execute', 'shutdownAction']);
  });

  test('a failed reset drops a stream to INITIALIZED, with its queue as it was', () => {
    const { app } = application();
    let fit = true;
    const { stream, link } = outStream(app, { hooks: { configCheck: () => fit } });
    app.configure();
    link.up = fit = false;
    stream.send(app.packet({ dest: 2 }));
    expect([app.configure(), stream.state, stream.pending]).toEqual([false, 'INITIALIZED', 1]);
  });
});

test('packets are numbered as they leave, so one that is dropped leaves no gap', () => {
  const { app, errors } = application();
  const { stream, link, sent } = outStream(app, { queueSize: 2 });
  app.configure();
  link.up = false;
  for (const id of [1, 2, 3]) stream.send(app.packet({ id }));
  link.up = true;
  expect([stream.state, errors]).toEqual(['BUFFERING', ['out OutStreamPQFull']]);
  stream.connectionAvail();
  stream.send(app.packet({ id: 4 }));
  expect([stream.state, pluck(sent, 'id'), pluck(sent, 'seq')]).toEqual(['READY', [1, 2, 4], [1, 2, 3]]);
});

test.each([
  ['application', [1, 3], [2]],
  ['stream', [1, 2], [1]],
])('with counters of %s scope, two streams number %j and %j', (counterScope, ...expected) => {
  const { app } = application({ counterScope });
  const [a, b] = [outStream(app), outStream(app, { name: 'other', destinations: [3] })];
  app.configure();
  for (const { stream } of [a, b, a]) stream.send(app.packet({}));
  expect([pluck(a.sent, 'seq'), pluck(b.sent, 'seq')]).toEqual(expected);
});

test('a report of an error may itself be sent on the stream', () => {
  const { app } = application();
  const { stream, sent } = outStream(app);
  app.observe({ error: () => stream.send(app.packet({ id: 99 })) });
  app.configure();
  stream.send(app.packet({ id: 1, group: 5 }));
  expect([pluck(sent, 'id'), stream.state]).toEqual([[99, 1], 'READY']);
});

test('releasing a buffer twice is an application error', () => {
  const { app } = application();
  const buffer = app.pool.allocate(app.packet({}));
  app.pool.release(buffer);
  expect(app.error).toBeUndefined();
  app.pool.release(buffer);
  expect([app.error, app.pool.free]).toEqual(['PcktRelErr', 12]);
});

describe('unlike the C framework', () => {
  test('triplets that it would confuse have a counter each', () => {
    const dts = [
      { dest: 21, type: 5, subType: 1 },
      { dest: 1, type: 4, subType: 22 },
      { dest: 1, type: 5, subType: 2 },
    ];
    const { app } = application({ layout: 'v1.2.0', dts });
    const { stream, sent } = outStream(app);
    app.configure();
    for (const triplet of [...dts, dts[0]]) stream.send(app.packet(triplet));
    expect(pluck(sent, 'typeCounter')).toEqual([1, 1, 1, 2]);
  });

  test('a default DTS set may have one entry or none, and its counters read 0 before the first reset', () => {
    const triplet = { dest: 1, type: 3, subType: 25 };
    const { app } = application({ outgoing: [{ type: 3, subType: 25 }] });
    outStream(app);
    expect([app.typeCounters.has(triplet), app.typeCounters.get(triplet)]).toEqual([true, 0]);
    app.configure();
    expect(app.typeCounters.get(triplet)).toBe(1);
    expect(application({ outgoing: [] }).app.typeCounters.size).toBe(0);
  });

  test('a queue of one empties again, and a queue of none is refused', () => {
    const { app } = application();
    const { stream, link, sent } = outStream(app, { queueSize: 1 });
    app.configure();
    for (const id of [1, 2]) {
      link.up = false;
      stream.send(app.packet({ id }));
      link.up = true;
      stream.connectionAvail();
    }
    expect([pluck(sent, 'id'), stream.state]).toEqual([[1, 2], 'READY']);
    expect(() => outStream(app, { name: 'none', queueSize: 0 })).toThrow('queue size of stream "none"');
  });

  test('a group that does not exist is refused', () => {
    const { stream } = outStream(application({ groups: 2 }).app);
    expect(() => stream.sequenceCounter(2)).toThrow('A group must be a whole number from 0 to 1, not 2.');
    expect(() => stream.setSequenceCounter(-1, 0)).toThrow('not -1');
  });
});

test.each([
  [() => new Application({ id: 300 }), "An application's id must be a whole number from 1 to 255, not 300."],
  [() => new Application({ id: 1, layout: 'v1.2' }), 'Did you mean "v1.2.0"?'],
  [() => new Application({ id: 1, counterScope: 'streams' }), 'Did you mean "stream"?'],
  [(app) => outStream(app, { destinations: [] }), 'Stream "out" needs at least one destination.'],
  [(app) => [outStream(app), outStream(app)], 'needs a name of its own'],
  [(app) => app.packet({ type: 256 }), "A packet's type must be a whole number from 0 to 255, not 256."],
  [(app) => app.packet({ parameters: new Uint8Array(41) }), "A packet's length must be a whole number from 60 to 100"],
])('bad settings are refused: %#', (make, message) => {
  expect(() => make(application().app)).toThrow(message);
});

test('whatever the link does, each packet leaves in order, waits or is reported, and no number is skipped', () => {
  const commands = fc.array(fc.constantFrom('send', 'send', 'send', 'down', 'up', 'avail'), { maxLength: 60 });
  const property = (queueSize, poolSize, script) => {
    const { app, errors } = application({ poolSize });
    const { stream, link, sent } = outStream(app, { queueSize });
    app.configure();
    let id = 0;
    for (const command of script) {
      if (command === 'send') stream.send(app.packet({ id: ++id }));
      else if (command === 'avail') stream.connectionAvail();
      else link.up = command === 'up';
      expect(stream.state).toBe(stream.pending > 0 ? 'BUFFERING' : 'READY');
      expect(app.pool.free).toBe(poolSize - stream.pending);
    }
    expect(sent.length + stream.pending + errors.length).toBe(id);
    expect(pluck(sent, 'seq')).toEqual(sent.map((_, index) => index + 1));
    expect(pluck(sent, 'id')).toEqual(pluck(sent, 'id').toSorted((a, b) => a - b));
  };
  fc.assert(fc.property(fc.integer({ min: 1, max: 4 }), fc.nat(5), commands, property), SEED);
});
