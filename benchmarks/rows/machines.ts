// Both sides run a ring of four states. Each transition has a guard, and its destination an entry action that counts.
// "3 deep" puts that ring inside two outer states, which each have a transition of their own to be passed over.
import assert from 'node:assert/strict';
import { createMachine, INITIAL } from 'hilbench/machines';
import { createActor, createMachine as createXState } from 'xstate';
import { compareSpeed } from '../measure.js';

const COUNT = 100_000;
const RING = ['A', 'B', 'C', 'D'];
const TRIGGERS = ['ToB', 'ToC', 'ToD', 'ToA'];
const after = (index) => RING[(index + 1) % RING.length];

let entries = 0;
const count = () => void entries++;
const allowed = () => entries >= 0;

function ours(depth) {
  let model = {
    name: 'ring',
    states: RING.map((name) => ({ name, entry: 'count' })),
    transitions: [
      { from: INITIAL, to: 'A' },
      ...RING.map((from, index) => ({ from, to: after(index), trigger: TRIGGERS[index], guard: 'allowed' })),
    ],
  };
  for (let level = 1; level < depth; level++) {
    model = {
      name: `outer ${level}`,
      states: [{ name: 'ON', embedded: model }, { name: 'OFF' }],
      transitions: [
        { from: INITIAL, to: 'ON' },
        { from: 'ON', to: 'OFF', trigger: 'Off' },
      ],
    };
  }
  const machine = createMachine(model, { actions: { count }, guards: { allowed } });
  machine.start();
  return () => {
    entries = 0;
    for (let i = 0; i < COUNT; i++) machine.send(TRIGGERS[i & 3]);
    assert.deepEqual([entries, machine.path.at(-1)], [COUNT, 'A']);
  };
}

function theirs(depth) {
  const state = (index) => ({ entry: count, on: { [TRIGGERS[index]]: { target: after(index), guard: allowed } } });
  let config = { initial: 'A', states: Object.fromEntries(RING.map((name, index) => [name, state(index)])) };
  let expected = 'A';
  for (let level = 1; level < depth; level++) {
    config = { initial: 'ON', states: { ON: { ...config, on: { Off: 'OFF' } }, OFF: {} } };
    expected = { ON: expected };
  }
  const actor = createActor(createXState(config)).start();
  const events = TRIGGERS.map((type) => ({ type }));
  return () => {
    entries = 0;
    for (let i = 0; i < COUNT; i++) actor.send(events[i & 3]);
    assert.deepEqual([entries, actor.getSnapshot().value], [COUNT, expected]);
  };
}

for (const [shape, depth] of [
  ['flat', 1],
  ['3 deep', 3],
]) {
  await compareSpeed({
    work: `State machine transitions, ${shape}`,
    count: COUNT,
    ours: ours(depth),
    peer: 'XState 5',
    theirs: theirs(depth),
    atLeast: 100,
  });
}
