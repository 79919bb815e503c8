// mbpoll, which is built on libmodbus, as the client of the example sensor behind a pseudo-terminal.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT, scratch, start, startHilbench } from '../cli.testkit.js';

const [COILS, INPUTS, INPUT_REGISTERS, HOLDING_REGISTERS] = ['0', '1', '3', '4'];

async function serveSensor() {
  const sensor = (file) => join(ROOT, 'sim/modbus-sensor', file);
  const device = { protocol: sensor('protocol.yaml'), model: sensor('model.ts'), line: '19200 8E1' };
  const folder = scratch({ 'bench.yaml': JSON.stringify({ devices: { sensor: device } }) });
  const port = join(folder, 'tty');
  await startHilbench(folder, 'serve', 'sensor', '--pty', port).shows(/tty/);

  const mbpoll = (table, first, options, values = []) =>
    start('mbpoll', [
      ...'-m rtu -b 19200 -0 -1 -o 5 -t'.split(' '),
      table,
      '-r',
      `${first}`,
      ...options,
      port,
      ...values,
    ]).done;
  return {
    mbpoll,
    async read(table, first, count) {
      const { status, output } = await mbpoll(table, first, ['-c', `${count}`]);
      expect(status, output).toBe(0);
      return [...output.matchAll(/^\[\d+\]:\s+(\d+)/gm)].map(([, value]) => Number(value));
    },
    async write(table, first, ...values) {
      const { status, output } = await mbpoll(table, first, [], values.map(String));
      expect(status, output).toBe(0);
    },
  };
}

test('mbpoll reads and writes registers and coils, and is told what the sensor refuses', async () => {
  const { mbpoll, read, write } = await serveSensor();
  expect(await read(INPUT_REGISTERS, 0, 2)).toEqual([215, 450]);
  expect(await read(INPUTS, 0, 1)).toEqual([0]);

  await write(HOLDING_REGISTERS, 0, 200, 10);
  expect(await read(HOLDING_REGISTERS, 0, 2)).toEqual([200, 10]);
  expect(await read(INPUTS, 0, 1)).toEqual([1]);
  await write(HOLDING_REGISTERS, 1, 20);
  expect(await read(INPUT_REGISTERS, 0, 1)).toEqual([235]);

  await write(COILS, 0, 1);
  expect(await read(COILS, 0, 1)).toEqual([1]);

  expect(await mbpoll(HOLDING_REGISTERS, 2, [])).toMatchObject({
    status: 1,
    output: expect.stringContaining('Illegal data address'),
  });
  expect(await mbpoll(HOLDING_REGISTERS, 1, [], ['51'])).toMatchObject({
    status: 1,
    output: expect.stringContaining('Illegal data value'),
  });
});
