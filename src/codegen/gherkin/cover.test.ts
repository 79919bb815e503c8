import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkModel } from '../editor/check.js';
import { transitionsOf } from '../editor/model.js';
import { drawn, fixture, named, prose } from '../models.testkit.js';
import { coverTransitions } from './cover.js';
import { generateGherkin } from './generate.js';
import { Player, START } from './player.js';

const missed = (model) => coverTransitions(model).unreachable.map(({ from, to }) => `${from.name} to ${to.name}`);
const on = (identifier, guard, action) => ({
  identifier,
  ...named('guard', guard ?? ''),
  ...named('action', action ?? ''),
});

test.each(['Nested', 'Outer', 'Variables'])('every transition of %s is taken', (name) => {
  expect(missed(fixture(name))).toEqual([]);
});

test('a guard keeps its answer until an action runs', () => {
  const model = (action) =>
    drawn('stateMachine', [
      ['init', 'A'],
      ['A', '?C', on('Go', 'Cold', action)],
      ['?C', 'B', on('', 'Cold')],
      ['?C', 'D', prose('guard', 'Else')],
    ]);
  expect([missed(model()), missed(model('Heat'))]).toEqual([['C to D'], []]);
});

test('a hidden transition is reported with what hides it, and what lies behind it is not', () => {
  const { warnings, files } = generateGherkin(
    drawn('stateMachine', [
      ['init', 'A'],
      ['A', 'B', on('Go')],
      ['A', 'C', on('Go', 'Cold')],
      ['C', 'A', on('Go')],
    ]),
  );
  expect(warnings).toEqual([
    expect.stringMatching(/^M\.json:\d+: .* A to C on Go \[Cold\]: A to B on Go is tried first/),
  ]);
  expect(files['M.feature']).toContain('# Cannot be reached: C to A on Go');
});

test('a flow into an endless loop is left out', () => {
  const flows = [
    ['init', '?D'],
    ['?D', 'SPIN', named('guard', 'Stuck')],
    ['?D', 'END', prose('guard', 'Else')],
    ['SPIN', 'SPIN'],
    ['END', 'final'],
  ];
  expect(missed(drawn('procedure', flows))).toEqual(['SPIN to SPIN', 'D to SPIN']);
});

const pick = (...values) => fc.constantFrom(...values);
const guard = pick(undefined, 'P', 'Q');
const ways = (source, count, fields) =>
  fc.array(fc.tuple(pick(source), pick('A', 'B', 'C', '?D', 'final'), fields), { minLength: count, maxLength: count });
const command = fc.tuple(pick('Execute', 'Go'), guard, pick(undefined, 'Act')).map((parts) => on(...parts));
const guarded = guard.map((name) => on('', name));

test.each([
  ['stateMachine', 3, command],
  ['procedure', 1, guarded],
])('no run of a random %s takes what was called unreachable', (kind, count, fields) => {
  const connections = fc.tuple(...['A', 'B', 'C'].map((state) => ways(state, count, fields)), ways('?D', 2, guarded));
  const models = connections
    .map((lists) => drawn(kind, [['init', 'A'], ...lists.flat()]))
    .filter((model) => checkModel(model).every(({ severity }) => severity !== 'error'));
  const property = fc.property(models, (model) => {
    const player = new Player(model);
    const taken = new Set();
    // Every sequence of moves, with no notion of situations that are alike.
    const walk = (moves) => {
      const outcome = player.play(moves);
      if (outcome?.atRest) for (const transition of outcome.turns.at(-1).taken) taken.add(transition);
      if (moves.length < 8) for (const move of outcome?.next ?? []) walk([...moves, move]);
    };
    walk([START]);
    const { runs, unreachable } = coverTransitions(model);
    const covered = new Set(runs.flatMap(({ turns }) => turns.flatMap((turn) => turn.taken)));
    expect(unreachable.filter((transition) => taken.has(transition))).toEqual([]);
    expect(covered.size + unreachable.length).toBe(transitionsOf(model.root).length);
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});
