import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createMachine, FINAL, INITIAL } from './index.js';
import { commands, logging, machines, SEED } from './models.testkit.js';

const fan = {
  name: 'fan',
  states: [{ name: 'SLOW', entry: '+SLOW', do: 'turn', exit: '-SLOW' }, { name: 'FAST' }],
  transitions: [
    { from: INITIAL, to: 'SLOW' },
    { from: 'SLOW', to: 'FAST', trigger: 'Boost' },
    { from: 'SLOW', to: FINAL, trigger: 'Off', action: 'brake' },
  ],
};
const heater = {
  name: 'heater',
  states: [
    { name: 'OFF', exit: '-OFF' },
    { name: 'ON', entry: '+ON', do: 'heat', exit: '-ON', embedded: fan },
  ],
  choices: ['Safe'],
  transitions: [
    { from: INITIAL, to: 'OFF' },
    { from: 'OFF', to: 'Safe', trigger: 'On', action: 'click' },
    { from: 'Safe', to: 'ON', guard: 'cool' },
    { from: 'ON', to: 'OFF', trigger: 'Off', action: 'click' },
  ],
};

function started(answers = { cool: true }) {
  const log = [];
  const machine = createMachine(heater, logging(heater, log, answers));
  machine.start();
  return { machine, log };
}

describe('running', () => {
  test('entry and do actions run outermost first, and exit actions innermost first', () => {
    const { machine, log } = started();
    machine.send('On');
    machine.execute();
    expect(machine.path).toEqual(['ON', 'SLOW']);
    machine.stop();
    expect(log).toEqual(['-OFF', 'click', '+ON', '+SLOW', 'heat', 'turn', '-SLOW', '-ON']);
    expect([machine.running, machine.execCount, machine.stateExecCount]).toEqual([false, 1, 1]);
  });

  test('one trigger fires a transition at every level', () => {
    const { machine, log } = started();
    machine.send('On');
    log.length = 0;
    machine.send('Off');
    expect(log).toEqual(['-SLOW', 'brake', '-ON', 'click']);
  });

  test('a choice with no true guard sets the error and leaves the source current', () => {
    const { machine } = started({ cool: false });
    machine.send('On');
    expect([machine.state, machine.error]).toEqual(['OFF', 'smTransErr']);
    expect(machine.check()).toMatchObject([
      { code: 'smConfigErr', message: 'Machine "heater": no guard of choice "Safe" was true.' },
    ]);
  });

  test('names that objects inherit are ordinary names', () => {
    const model = { name: 'm', states: [{ name: '__proto__' }], transitions: [{ from: INITIAL, to: '__proto__' }] };
    const machine = createMachine(model);
    machine.start();
    expect(machine.state).toBe('__proto__');
    expect(() => createMachine({ ...model, states: [{ name: '__proto__', entry: 'toString' }] })).toThrow(
      'no function was given for the action "toString"',
    );
  });

  test('a missing function is refused at once, with the nearest name', () => {
    const { actions } = logging(heater);
    expect(() => createMachine(heater, { actions, guards: { cold: () => true } })).toThrow(
      'Machine "heater": no function was given for the guard "cool". Did you mean "cold"?',
    );
  });

  test('an ill-formed embedded machine keeps the whole from starting', () => {
    const model = { ...heater, states: [heater.states[0], { name: 'ON', embedded: { ...fan, transitions: [] } }] };
    expect(() => createMachine(model, logging(model)).start()).toThrow('Machine "fan": it has no initial transition.');
  });
});

describe('observing', () => {
  test('every transition, action and stop is told in order, until the observer leaves', () => {
    const { machine } = started();
    const told = [];
    const leave = machine.observe({
      transition: ({ within, from, to, trigger }) => told.push(`${within}: ${from} ${trigger ?? '-'} ${to}`),
      action: ({ within, name }) => told.push(`${within}: ${name}`),
      stop: ({ within, state }) => told.push(`${within}: stop in ${state}`),
    });
    machine.send('On');
    machine.embedded('ON').stop();
    leave();
    machine.send('Off');
    expect(told).toEqual([
      ': -OFF',
      ': click',
      ': OFF On Safe',
      ': Safe - ON',
      ': +ON',
      'ON: (initial) - SLOW',
      'ON: +SLOW',
      'ON: -SLOW',
      'ON: stop in SLOW',
    ]);
  });

  test('a machine that is embedded later is observed too', () => {
    const derived = started().machine.derive();
    const levels = [];
    derived.observe({ transition: ({ within }) => levels.push(within) });
    derived.embed('OFF', createMachine(fan, logging(fan))).start();
    expect(levels).toEqual([[], ['OFF']]);
  });
});

describe('deriving', () => {
  test('an override reaches every use in that machine, and neither the base nor what is embedded', () => {
    const { machine: base, log } = started();
    const derived = base.derive().overrideAction('click', () => log.push('clack'));
    derived.start();
    for (const machine of [derived, base]) for (const trigger of ['On', 'Off']) machine.send(trigger);
    expect(log.filter((name) => name.startsWith('cl'))).toEqual(['clack', 'clack', 'click', 'click']);
    expect(() => derived.overrideAction('brake', () => {})).toThrow('it has no action "brake" to override');
    expect(derived.error).toBe('smUndefAction');
  });

  test('a copy has its own data, at every level', () => {
    const derived = started().machine.derive({ id: 2 });
    expect([derived.data, derived.embedded('ON').data]).toEqual([{ id: 2 }, { id: 2 }]);
  });

  test.each([
    ['smNotDerivedSM', (base) => base, (machine) => machine.overrideGuard('cool', () => true)],
    ['smUndefGuard', (base) => base.derive(), (machine) => machine.overrideGuard('warm', () => true)],
    ['smIllStateId', (base) => base.derive(), (machine) => machine.embed('Safe', machine.derive())],
    ['smEsmDefined', (base) => base.derive(), (machine) => machine.embed('ON', machine.derive())],
    ['smConfigErr', (base) => base.derive(), (machine) => machine.embed('OFF', machine)],
  ])('a refused change throws and leaves %s', (code, pick, change) => {
    const machine = pick(started().machine);
    expect(() => change(machine)).toThrow('Machine "heater": ');
    expect(machine.error).toBe(code);
  });
});

describe('for any machine and commands', () => {
  function drive(model, script, prepare, afterEach = () => {}) {
    const [log, answers] = [[], {}];
    const machine = prepare(createMachine(model, logging(model, log, answers)));
    machine.start();
    for (const { command, ...guards } of script) {
      Object.assign(answers, guards);
      if (command === 'start' || command === 'stop') machine[command]();
      else machine.send(command);
      afterEach(machine, log);
    }
    return log;
  }
  const holds = (property) => fc.assert(fc.property(machines(), commands, property), SEED);

  test('entries and exits nest, and the states entered and not left are the path', () => {
    holds((model, script) => {
      const checkNesting = (machine, log) => {
        const open = [];
        for (const name of log) {
          if (name.startsWith('+')) open.push(name.slice(1));
          else if (open.pop() !== name.slice(1)) throw new Error(`${name} is out of turn in ${log}`);
        }
        expect(machine.path).toEqual(open);
      };
      drive(model, script, (machine) => machine, checkNesting);
    });
  });

  test('what an observer is told is enough to follow the path', () => {
    holds((model, script) => {
      const path = [];
      const follow = (machine) => {
        machine.observe({
          transition: ({ within, to }) => path.splice(within.length, Infinity, ...(to === FINAL ? [] : [to])),
          stop: ({ within }) => path.splice(within.length),
        });
        return machine;
      };
      drive(model, script, follow, (machine) => expect(path).toEqual(machine.path));
    });
  });

  test('a derived machine does what its base does', () => {
    holds((model, script) => {
      expect(drive(model, script, (base) => base.derive())).toEqual(drive(model, script, (base) => base));
    });
  });
});
