import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { loadMachine, loadProcedure } from './index.js';
import { fixturePath } from './models.testkit.js';

const HEATER = ['LampOff', 'LampOn', 'Sample', 'HeaterOff', 'Report', 'HeaterOn', 'HIGH_entry'];
const logging = (names, log = []) => Object.fromEntries(names.map((name) => [name, () => log.push(name)]));

test('a nested machine runs with functions bound by name, and its Else needs none', () => {
  const log = [];
  const heater = loadMachine(pathToFileURL(fixturePath('Nested')), {
    data: { cold: false },
    actions: logging(HEATER, log),
    guards: { IsCold: ({ data }) => data.cold, HEATING_to_IDLE_guard: () => false },
  });
  heater.start();
  heater.send('SwitchOn');
  expect(heater.path).toEqual(['ON', 'IDLE']);
  heater.data.cold = true;
  heater.execute();
  expect(heater.path).toEqual(['ON', 'HEATING', 'LOW']);
  expect(log).toEqual(['LampOff', 'LampOn', 'Sample', 'HeaterOn']);
});

test('code in the file is not run: it needs a function like any other', () => {
  expect(() => loadProcedure(fixturePath('Variables'))).toThrow(
    /Variables\.json:\d+: the action N1_action has no function/,
  );
  const log = [];
  const procedure = loadProcedure(fixturePath('Variables'), {
    actions: logging(['N1_action', 'Step', 'N3_action'], log),
    guards: { N2_to_DECISION1_guard: () => true, DECISION1_to_N2_guard: () => false },
  });
  procedure.run();
  expect(log).toEqual(['N1_action', 'Step', 'N3_action']);
});

test('every missing and misspelt name is reported at once', () => {
  const load = () => loadMachine(fixturePath('Nested'), { actions: logging(HEATER), guards: { isCold: () => true } });
  expect(load).toThrow(/:\d+: the guard HEATING_to_IDLE_guard \(Warm enough\) has no function\n/);
  expect(load).toThrow('it has no guard "isCold". Did you mean "IsCold"?');
});

test('the wrong kind of model, or an unresolved link, is refused', () => {
  expect(() => loadMachine(fixturePath('Variables'))).toThrow('this is a procedure: use loadProcedure');
  expect(() => loadMachine(fixturePath('Numbered'))).toThrow('cannot embed');
  expect(() => loadMachine(fixturePath('Numbered'), { embed: { 42: fixturePath('Inner') } })).toThrow('no function');
});
