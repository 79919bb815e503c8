import { expect, test } from 'vitest';
import { fixture } from '../../../codegen/editor/fixtures.testkit.js';
import { candidatesFor, momentAfter, movesOf } from './playback.js';
import { Simulation } from './simulation.js';

test('a loop that the guards never leave is reported and stopped', () => {
  const simulation = new Simulation(fixture('Variables'), () => true);
  simulation.start();
  simulation.send('Execute');
  expect(simulation.commands[0].events.at(-1).text).toContain('this loop never ends');
  expect(simulation.running).toBe(false);
});

const move = (machine, from, to, trigger) => ({ t: 0, device: 'd', machine, from, to, trigger });
const TRACE = {
  machines: [
    { device: 'd', name: 'radio', states: ['STANDBY', 'ACTIVE'] },
    { device: 'd', name: 'radio/ACTIVE', states: ['SEARCHING', 'LOCKED'] },
  ],
  moves: [
    move('radio', null, 'STANDBY'),
    move('radios', null, 'OTHER'),
    move('radio', 'STANDBY', 'ACTIVE', 'Wake'),
    move('radio/ACTIVE', null, 'SEARCHING'),
    move('radio/ACTIVE', 'SEARCHING', 'LOCKED', 'Unknown'),
    move('radio/ACTIVE', 'LOCKED', null),
    move('radio', 'ACTIVE', 'STANDBY', 'Sleep'),
  ],
};

function story(model) {
  const [machine] = candidatesFor(model, TRACE);
  const moves = movesOf(TRACE, machine);
  return moves.map((each) => momentAfter(model, machine, each)).map((m) => m.path.join('/') + (m.isUndrawn ? '?' : ''));
}

test('a trace plays on the model, and says which of its transitions are not drawn', () => {
  expect(story(fixture('Outer'))).toEqual([
    'STANDBY',
    'ACTIVE',
    'ACTIVE/SEARCHING',
    'ACTIVE/LOCKED?',
    'ACTIVE',
    'STANDBY',
  ]);
});

test('a trace plays on a linked model alone, which stops when its host is left', () => {
  expect(story(fixture('Inner'))).toEqual(['SEARCHING', 'LOCKED?', '']);
});
