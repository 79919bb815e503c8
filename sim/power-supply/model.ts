// A bench power supply that takes SCPI, with a resistor across its output.
import { defineDevice, ms, type Fields } from 'hilbench';

const LOAD_OHMS = 10;
const MAX_VOLTS = 30;
const MAX_AMPS = 3;
const MEASURE_TIME = ms(20);
const ERROR_QUEUE_SIZE = 16;
const AT_RESET = { volts: 0, amps: 1, on: false };

export default defineDevice(({ clock, port }) => {
  const state = { ...AT_RESET };
  const errors: Fields[] = [];
  const current = (): number => (state.on ? Math.min(state.volts / LOAD_OHMS, state.amps) : 0);

  function fail(code: number, message: string): void {
    if (errors.length < ERROR_QUEUE_SIZE) errors.push({ code, message });
    else errors[ERROR_QUEUE_SIZE - 1] = { code: -350, message: 'Queue overflow' };
  }

  function set(setting: 'volts' | 'amps', value: number, max: number): void {
    if (value >= 0 && value <= max) state[setting] = value;
    else fail(-222, 'Data out of range');
  }

  const measure = (read: () => number) => () =>
    clock.after(MEASURE_TIME, () => port.send('READING', { value: read() }));

  port.on('IDENTIFY', () =>
    port.send('IDENTITY', { maker: 'hilbench', model: 'PS 30-3', serial: '0', version: '1.0' }),
  );
  port.on('RESET', () => Object.assign(state, AT_RESET));
  port.on('SET_VOLTAGE', ({ volts }) => set('volts', Number(volts), MAX_VOLTS));
  port.on('SET_LIMIT', ({ amps }) => set('amps', Number(amps), MAX_AMPS));
  port.on('OUTPUT', (command) => (state.on = command.state === 'ON'));
  port.on(
    'MEASURE_VOLTAGE',
    measure(() => current() * LOAD_OHMS),
  );
  port.on('MEASURE_CURRENT', measure(current));
  port.on('NEXT_ERROR', () => port.send('ERROR', errors.shift() ?? { code: 0, message: 'No error' }));
  port.onBadFrame(() => fail(-113, 'Undefined header'));
});
