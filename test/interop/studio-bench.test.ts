import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { hilbench, readJson } from '../cli.testkit.js';
import { eventually, openStudio } from '../studio-page.testkit.js';

const BENCH = {
  'bench.yaml': 'devices:\n  pump: { protocol: lines, model: pump.ts }\n',
  'pump.ts': `
    import { defineDevice } from 'hilbench';
    import { loadMachine } from 'hilbench/editor';

    export default defineDevice(({ clock, port, expose }) => {
      const pump = loadMachine(new URL('Pump.json', import.meta.url), {
        actions: { OpenValve: () => port.write('valve open\\n') },
        guards: { IsPrimed: () => clock.now >= 500_000 },
      });
      expose({ pump });
      pump.start();
      clock.every(100_000, () => pump.execute());
    });`,
  'features/pump.feature': `
    Feature: The pump
      Scenario: It primes before it pumps
        When I send the trigger SwitchOn to the machine "pump"
        Then the machine "pump" is in state PRIMING
        And I receive the text "valve open" within 1 s
        And the machine "pump" is in state PUMPING
        When I send the trigger SwitchOff to the machine "pump"
        Then the machine "pump" is in state OFF`,
};

test('a nested machine is drawn from nothing, saved and run; a scenario passes against it, and its trace is stepped through', async () => {
  const { tab, folder } = await openStudio(BENCH);
  await tab.create('Pump', 'Empty state machine');
  await tab.add('Initial', [60, 120]);
  await tab.add('State', [220, 120], 'OFF');
  await tab.add('State', [120, 260], 'ON');
  await tab.drag([180, 290], [680, 450]);
  await tab.add('Initial', [120, 360]);
  await tab.add('State', [260, 360], 'PRIMING');
  await tab.add('State', [560, 360], 'PUMPING');
  await tab.press('Add the entry action');
  await tab.field('Function').fill('OpenValve');
  await tab.connect([60, 120], [220, 120]);
  await tab.connect([220, 120], [220, 260], 'SwitchOn');
  await tab.connect([400, 260], [220, 120], 'SwitchOff');
  await tab.connect([120, 360], [260, 360]);
  await tab.connect([260, 360], [560, 360], 'Execute');
  await tab.press('Add the guard');
  await tab.field('Function').fill('IsPrimed');
  await tab.verdict().toBe('No problems');
  expect((await tab.save('Pump.json')).machines).toHaveLength(2);

  await tab.panel('Run');
  await tab.press('Start');
  await tab.press('SwitchOn');
  await tab.press('Execute');
  await tab.output('Active').toBe('ON › PRIMING');
  await tab.page.getByRole('checkbox', { name: 'IsPrimed' }).check();
  await tab.press('Execute');
  await tab.lit().toEqual(['ON', 'PUMPING']);
  expect(await tab.page.locator('.log .action').allTextContents()).toEqual(['OpenValve']);

  const run = await hilbench(folder, 'run');
  expect(run.status, run.output).toBe(0);
  const summary = readJson(folder, 'reports/summary.json');
  expect(summary).toMatchObject({ passed: 1, failed: 0 });

  const trace = `reports/${summary.scenarios[0].trace}`;
  await tab.panel('Trace');
  await tab.field('Traces in this folder').selectOption(trace);
  for (const states of [['OFF'], ['ON'], ['ON', 'PRIMING'], ['ON', 'PUMPING'], ['ON']]) {
    expect(await tab.page.locator('.callout.warning').count()).toBe(0);
    await tab.lit().toEqual(states);
    await tab.press('Next transition');
  }
  await tab.lit().toEqual(['OFF']);
  await tab.press('Previous transition');
  await tab.press('Previous transition');
  await eventually(() => tab.page.locator('.moves [aria-current=true]').textContent()).toMatch(
    /^500 msPRIMING → PUMPING/,
  );
  expect(await tab.page.locator('.canvas .label.taken').textContent()).toBe('Execute [IsPrimed]');

  await tab.upload('Open a trace file', { 'notes.jsonl': '{}\n' });
  expect(await tab.page.getByRole('alert').textContent()).toBe('notes.jsonl:1: this is not the first line of a trace');
  await tab.upload('Open a trace file', { 'copy.jsonl': readFileSync(join(folder, trace)) });
  await tab.lit().toEqual(['OFF']);
});
