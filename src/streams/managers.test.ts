import { describe, expect, test } from 'vitest';
import { InLoader, InManager, OutManager, SUCCESS } from './index.js';
import { application, inStream, outStream, pluck } from './streams.testkit.js';

const ALL = { accept: true, start: true, progress: true, terminate: true };
const KIND = { type: 17, subType: 1 };

function receiver({ command = {}, report = {}, slots, most, reroute, layout } = {}) {
  const { app, errors, outcomes } = application({ layout });
  const [input, output] = [inStream(app), outStream(app, { destinations: [3] })];
  const manager = new InManager(app, { name: 'manager', slots });
  const loader = new InLoader(app, {
    name: 'loader',
    commands: { kinds: [{ ...KIND, ...command }], manager, most },
    reports: { kinds: [{ ...KIND, ...report }], manager: () => manager, most },
    reroute,
  });
  app.configure();
  const load = (fields) => {
    input.arrive({ kind: 'command', ack: ALL, ...KIND, ...fields });
    loader.loadFrom(input.stream);
  };
  return { errors, outcomes, manager, loader, load, input, sent: output.sent };
}

describe('a loader', () => {
  test('takes one packet at each execution', () => {
    const { input, loader, manager } = receiver();
    input.arrive(KIND, KIND);
    loader.loadFrom(input.stream);
    expect([manager.pending, input.stream.pending]).toEqual([1, 1]);
  });

  test('passes on a packet for another application unchanged', () => {
    const { load, sent } = receiver({ reroute: () => 3 });
    load({ dest: 9, seq: 77, group: 4 });
    expect([sent.length, sent[0].dest, sent[0].src, sent[0].seq]).toEqual([1, 9, 2, 77]);
  });

  test.each([
    ['by default', undefined],
    ['when the hop is 0', () => 0],
    ['when the hop has no stream, unlike the C framework', (dest) => dest],
  ])('refuses to pass one on %s', (_, reroute) => {
    const { load, sent, errors } = receiver({ reroute });
    load({ dest: 9 });
    expect([sent, errors]).toEqual([[], ['loader InLoaderInvDest {"dest":9}']]);
  });

  test.each([
    ['CreFail', 'of an unknown kind', {}, [{ discriminant: 1 }]],
    ['CreFail', 'when the factory is exhausted', { most: 1 }, [{}, {}]],
    ['AccFail', 'with a wrong CRC', { layout: 'v1.2.0' }, [{ crc: 0xffff }, { crc: 0x1234 }]],
    ['LdFail', 'when the manager is full', { slots: 1 }, [{}, {}]],
  ])('gives %s for a packet %s', (failure, _, options, packets) => {
    const [commands, reports] = ['command', 'report'].map((kind) => {
      const rig = receiver(options);
      for (const fields of packets) rig.load({ kind, ack: {}, ...fields });
      return rig;
    });
    const full = failure === 'LdFail' ? ['manager InManagerPcrlFull'] : [];
    expect([commands.outcomes, commands.errors]).toEqual([[failure], full]);
    expect(reports.errors).toEqual([...full, `loader InLoader${failure} {"type":17,"subType":1,"id":0}`]);
  });

  test('has its factory refilled by a manager that is reset', () => {
    const { load, manager, outcomes } = receiver({ most: 1 });
    load();
    manager.reset();
    load();
    expect([outcomes, manager.pending]).toEqual([['AccSucc', 'AccSucc'], 1]);
  });
});

describe('a command', () => {
  test.each([
    ['with stock actions', {}, 'AccSucc StrSucc TrmSucc'],
    ['that changes its step', { progress: (command) => void command.step++ }, 'AccSucc StrSucc PrgSucc TrmSucc'],
    ['that fails to start', { start: () => 7 }, 'AccSucc StrFail 7 abort'],
    ['whose progress fails', { progress: () => 8, terminate: () => SUCCESS }, 'AccSucc StrSucc PrgFail 8 TrmSucc'],
    ['that inherits a failure', { progress: () => 8, terminate() {} }, 'AccSucc StrSucc PrgFail 8 TrmFail 8 abort'],
  ])('%s is over in one execution', (_, actions, expected) => {
    const { load, manager, outcomes } = receiver({ command: { ...actions, abort: () => outcomes.push('abort') } });
    load();
    manager.execute();
    expect([outcomes.join(' '), manager.pending]).toEqual([expected, 0]);
  });

  test('announces failures, but no success that was not asked for', () => {
    const { load, manager, outcomes } = receiver({ command: { terminate: () => 9 } });
    load({ ack: {} });
    manager.execute();
    expect(outcomes).toEqual(['TrmFail 9']);
  });

  test('waits until it is ready, and progresses until it is completed', () => {
    let command;
    let asked = 0;
    const isReady = (it) => ((command = it), ++asked > 1);
    const progress = (it) => void (it.completed = ++it.step === 3);
    const { load, manager } = receiver({ command: { isReady, progress } });
    load();
    const states = [1, 2, 3, 4].map(() => (manager.execute(), command.state));
    expect(states).toEqual(['ACCEPTED', 'PROGRESS', 'PROGRESS', 'TERMINATED']);
  });
});

test('a manager fills its lowest free slot, and runs in slot order', () => {
  const ran = [];
  const note = ({ id }) => void ran.push(id);
  const progress = (command) => ((command.completed = false), note(command.packet));
  const { load, manager } = receiver({ command: { progress }, report: { update: note } });
  load({ kind: 'report', id: 1 });
  load({ id: 2 });
  manager.execute();
  load({ kind: 'report', id: 3 });
  manager.execute();
  expect(ran).toEqual([1, 2, 3, 2]);
});

describe('an OutManager', () => {
  const REPORT = { kind: 'report', ...KIND };
  function sender(slots) {
    const { app, errors } = application({ id: 3 });
    const { sent } = outStream(app);
    const manager = new OutManager(app, { name: 'manager', slots });
    app.configure();
    return { manager, sent, errors };
  }

  test('numbers items as they are made, and stamps them as they are sent', () => {
    const { manager, sent } = sender();
    let ready = false;
    manager.load({ ...REPORT, isReady: () => ready }, { dest: 2 });
    manager.load({ ...REPORT, length: 100, serialise: ({ packet }) => packet.parameters.fill(7) }, { dest: 2 });
    manager.execute();
    ready = true;
    manager.execute();
    expect(sent.map(({ id, timeStamp, src, length }) => [id, timeStamp, src, length])).toEqual([
      [3 * 4096 + 2, 1, 3, 100],
      [3 * 4096 + 1, 2, 3, 60],
    ]);
    expect(sent[0].parameters).toEqual(new Uint8Array(40).fill(7));
  });

  test('repeats an item until it is disabled', () => {
    const { manager, sent } = sender();
    const item = manager.load({ ...REPORT, repeat: () => true, isEnabled: () => sent.length < 2 }, { dest: 2 });
    for (let i = 0; i < 4; i++) manager.execute();
    expect([pluck(sent, 'seq'), item.state, manager.pending]).toEqual([[1, 2], 'ABORTED', 0]);
  });

  test('reports a full list, and a destination with no stream', () => {
    const { manager, errors } = sender(1);
    const items = [manager.load(REPORT, { dest: 9 }), manager.load(REPORT, { dest: 2 })];
    manager.execute();
    expect(pluck(items, 'state')).toEqual(['TERMINATED', 'ABORTED']);
    expect(errors).toEqual(['manager OutManagerPoclFull', 'manager OutCmpSendPcktInvDest {"dest":9}']);
  });
});
