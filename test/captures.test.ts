import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { hilbench, readJson, ROOT, scratch } from './cli.testkit.js';

const power = (count) => `0064${(0xc000 + (count % 16384)).toString(16)}000200e001`;
const FILES = {
  'mission.xml': readFileSync(join(ROOT, 'src/protocol/xtce/fixtures/mission.xml')),
  'bench.yaml': `devices:
    recorded: { protocol: mission.xml, line: 9600 8N1, model: none }
    instant: { protocol: mission.xml, model: none }
    console: { protocol: raw, model: none }
    lantern: { protocol: mission.xml, line: 9600 8N1, model: lantern.ts }`,
  'lantern.ts': `import { defineDevice } from 'hilbench';
    export default defineDevice(({ port }) => {
      port.on('SET_LAMP', ({ Lit, Level }) => port.send('POWER', { Bus: Level / 2, Lamp: Lit ? 'ON' : 'OFF' }));
      port.on('LOG', ({ Count }) => port.send('LOG', { Message: 'command ' + Count }));
    });`,
  'gap.hex': [0, 1, 4].map(power).join('\n'),
  'noisy.hex': `${power(0)} ff ff ${power(1)}`,
  'long.bin': Buffer.from(Array.from({ length: 17_000 }, (_, count) => power(count)).join(''), 'hex'),
  'commands.hex': '1065c007000002 1065c008000002',
  'boot.log': 'U-Boot 2023.01\n=> ',
  'typo.hex': `${power(0)}\n00 6g`,
  'empty.bin': '',
};

async function run(scenarios, ...flags) {
  const text = Object.entries(scenarios).map(
    ([name, steps]) => `@device:${name.split(' ')[0]}\nScenario: ${name}\n${steps}`,
  );
  const folder = scratch({ ...FILES, 'features/test.feature': `Feature: Test\n${text.join('\n')}` });
  const result = await hilbench(folder, 'run', ...flags);
  return {
    ...result,
    folder,
    messages: readJson(folder, 'reports/summary.json').scenarios.map(({ message }) => message),
  };
}

test('an XTCE dictionary drives a model and a scenario, in both directions', async () => {
  const { status, output } = await run({
    lantern: `When I send SET_LAMP with Lit = ON, Level = 56
      Then I receive POWER with Bus = 28, Lamp = ON, Id.APID = 100 between 9.37 ms and 9.38 ms
      When I send SET_LAMP
      Then I receive POWER with Bus = 25, Lamp = OFF, Seq.Count = 1 within 10 ms
      When I send LOG
      Then I receive LOG with Message = "command 2" within 30 ms
      And the sequence counter has no gaps`,
  });
  expect(status, output).toBe(0);
});

test('a capture plays at line rate or on a grid, in either direction, and replays', async () => {
  const { status, output, folder } = await run({
    'recorded at line rate': `When I play the capture "gap.hex"
      Then I receive POWER at 9.375 ms, 18.75 ms, 28.125 ms
      And the sequence counter shows 2 lost packets`,
    'recorded with a period': `When I start playing the capture "gap.hex" from the device, one packet every 1 s
      Then I receive POWER at 9.375 ms, 1009.375 ms, 2009.375 ms
      And I receive nothing for 5 s`,
    'recorded noise': `When I play the capture "noisy.hex"
      Then I receive POWER at 9.375 ms, 20.834 ms
      And the link has seen 1 bad frame`,
    'recorded with a fault': `Given the link drops the next packet from the device
      When I play the capture "gap.hex"
      Then I receive POWER with sequence counters 1, 4 within 1 ms`,
    'recorded for minutes, with no drift': `When I start playing the capture "long.bin"
      Then I receive POWER with Seq.Count = 16383 between 153.6 s and 153.6 s`,
    instant: `When I play the capture "long.bin"
      Then the sequence counter has no gaps
      And I receive POWER with sequence counters 0, 1 within 0 ms`,
    console: `When I play the capture "boot.log"
      Then I receive the text "=> " within 0 ms`,
    lantern: `When I play the capture "commands.hex" to the device, one packet every 100 ms
      Then I receive LOG with Message = "command 7" within 0 ms
      And I receive LOG with Message = "command 8" between 25 ms and 25 ms`,
  });
  expect(status, output).toBe(0);
  const replay = await hilbench(folder, 'run', '--replay', 'reports', '--out', 'again');
  expect(replay.status, replay.output).toBe(0);
});

test('a capture crosses a real socket whole', async () => {
  const steps = 'When I play the capture "gap.hex"\nThen the sequence counter shows 2 lost packets';
  const { status, output } = await run({ recorded: steps }, '--target', 'tcp', '--tolerance', '500ms');
  expect(status, output).toBe(0);
});

test('a capture that cannot be played fails its step', async () => {
  const { messages } = await run({
    'recorded none': 'When I play the capture "none.bin"',
    'recorded empty': 'When I play the capture "empty.bin"',
    'recorded typo': 'When I play the capture "typo.hex"',
    console: 'When I play the capture "boot.log", one packet every 1 s',
  });
  const causes = ['none.bin: there is no such file', 'the capture is empty', 'typo.hex:2: "6g"', 'where a packet ends'];
  expect(messages).toEqual(causes.map((cause) => expect.stringContaining(cause)));
});
