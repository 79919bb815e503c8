// A small device for tests of faults, invariants and exploration. At 10000 baud a byte takes 1 ms, and a packet 7 ms.
import { scratch } from './cli.testkit.js';

const PROTOCOL = `framing: cobs
checksum: crc-16/ccitt-false
header: { id: u8, seq: { type: u8, role: sequence } }
packets:
  PING: { when: { id: 1 }, fields: { n: u8 } }
  PONG: { when: { id: 2 }, fields: { n: u8 } }
  ADD: { when: { id: 3 }, fields: { n: u8 } }
  TOTAL: { when: { id: 4 }, fields: { n: u8 } }
  ROLL: { when: { id: 5 }, fields: { n: u8 } }
`;

const MODEL = `import { defineDevice, ms } from 'hilbench';
export default defineDevice((context) => {
  const { clock, port } = context;
  let total = 0;
  port.on('PING', ({ n }) => port.send('PONG', { n }));
  port.on('ADD', ({ n }) => (total += n));
  port.on('ROLL', () => port.send('PONG', { n: context.random.integer(1, 6) }));
  clock.every(ms(1000), () => port.send('TOTAL', { n: total }));
});
`;

/** `scenarios` gives the steps of each by its name. */
export function counterBench(scenarios, files = {}) {
  const text = Object.entries(scenarios).map(([name, steps]) => `Scenario: ${name}\n${steps}\n`);
  return scratch({
    'protocol.yaml': PROTOCOL,
    'model.ts': MODEL,
    'bench.yaml': 'devices:\n  counter: { protocol: protocol.yaml, line: 10000, model: model.ts }\n',
    'features/a.feature': `Feature: Counter\n${text.join('')}`,
    ...files,
  });
}
