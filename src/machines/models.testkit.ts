import fc from 'fast-check';
import { EXECUTE, FINAL, INITIAL } from './model.js';

export const SEED = { seed: 20_261_224, numRuns: 200 };
export const TRIGGERS = ['a', 'b', EXECUTE];
export const GUARDS = ['g', 'h'];

/** Well-formed machines, whose states log their entry and exit as `+NAME` and `-NAME`. Every choice has an else. */
export function machines(depth = 3, prefix = '') {
  const states = ['A', 'B', 'C'].map((name) => prefix + name);
  const guard = fc.constantFrom(undefined, ...GUARDS);
  const end = fc.constantFrom(...states, ...states, FINAL);
  const transition = fc.record({
    from: fc.constantFrom(...states),
    to: fc.oneof(end, fc.constant('?')),
    trigger: fc.constantFrom(...TRIGGERS),
    guard,
  });
  const state = (name) =>
    fc.record({
      name: fc.constant(name),
      entry: fc.constant(`+${name}`),
      exit: fc.constant(`-${name}`),
      embedded: depth > 1 ? fc.option(machines(depth - 1, name), { nil: undefined, freq: 2 }) : fc.constant(undefined),
    });
  return fc
    .tuple(fc.tuple(...states.map(state)), fc.array(transition, { minLength: 4, maxLength: 10 }), guard, end, end)
    .map(([states, transitions, guard, first, second]) => ({
      name: prefix || 'top',
      states,
      choices: ['?'],
      transitions: [
        { from: INITIAL, to: states[0].name },
        ...transitions,
        { from: '?', to: first, guard },
        { from: '?', to: second },
      ],
    }));
}

export const commands = fc.array(
  fc.record({
    command: fc.constantFrom('start', 'stop', ...TRIGGERS, ...TRIGGERS, ...TRIGGERS),
    g: fc.boolean(),
    h: fc.boolean(),
  }),
  { minLength: 10, maxLength: 40 },
);

/** Functions for every name that a model uses. Actions append their name to `log`; guards answer from `answers`. */
export function logging(model, log = [], answers = {}) {
  const named = (pattern, make) =>
    Object.fromEntries([...JSON.stringify(model).matchAll(pattern)].map(([, name]) => [name, make(name)]));
  return {
    actions: named(/"(?:entry|do|exit|action)":"(.*?)"/g, (name) => () => log.push(name)),
    guards: named(/"guard":"(.*?)"/g, (name) => () => answers[name] ?? false),
  };
}
