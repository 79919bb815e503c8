// A Modbus temperature and humidity sensor, with a heater against condensation and an alarm.
import { defineDevice, ms, seconds, type Fields } from 'hilbench';

const ADDRESS = 1;
const BROADCAST = 0;
const TURNAROUND = ms(2);
const MOST_REGISTERS = 125;
const MOST_BITS = 2000;

// Tenths of a degree, and of a percent.
const AMBIENT = 215;
const HUMIDITY = 450;
const HEATED = 400;
const DRIFT_PER_SECOND = 5;
const SETTINGS = [
  { initial: 300, min: -400, max: 1250 },
  { initial: 0, min: -50, max: 50 },
];

type Reply = [packet: string, fields: Fields];
interface Span {
  start: number;
  count: number;
}

class Refusal extends Error {}

const signed = (word: number): number => (word << 16) >> 16;

function check({ start, count }: Span, size: number, most: number): void {
  if (count < 1 || count > most) throw new Refusal('ILLEGAL_DATA_VALUE');
  if (start + count > size) throw new Refusal('ILLEGAL_DATA_ADDRESS');
}

function readRegisters(registers: number[], span: Span): Fields {
  check(span, registers.length, MOST_REGISTERS);
  return { values: registers.slice(span.start, span.start + span.count).map((value) => value & 0xffff) };
}

function readBit(bit: boolean, span: Span): Fields {
  check(span, 1, MOST_BITS);
  return { bits: Uint8Array.of(Number(bit)) };
}

export default defineDevice(({ clock, port, storage }) => {
  if (!storage.has('settings'))
    storage.set(
      'settings',
      SETTINGS.map(({ initial }) => initial),
    );
  const settings = storage.get('settings') as number[];
  let heater = false;
  let temperature = AMBIENT;
  const measured = (): number => temperature + settings[1];

  clock.every(seconds(1), () => {
    temperature += DRIFT_PER_SECOND * Math.sign((heater ? HEATED : AMBIENT) - temperature);
  });

  /** All or nothing, so that a refused request changes no setting. */
  function writeSettings(start: number, words: number[]): void {
    check({ start, count: words.length }, settings.length, MOST_REGISTERS);
    const values = words.map(signed);
    if (values.some((value, i) => value < SETTINGS[start + i].min || value > SETTINGS[start + i].max)) {
      throw new Refusal('ILLEGAL_DATA_VALUE');
    }
    settings.splice(start, values.length, ...values);
  }

  function serve(request: Fields): Reply {
    const span = { start: Number(request.start), count: Number(request.count) };
    switch (request.function) {
      case 1:
        return ['COILS', readBit(heater, span)];
      case 2:
        return ['DISCRETE_INPUTS', readBit(measured() > settings[0], span)];
      case 3:
        return ['HOLDING_REGISTERS', readRegisters(settings, span)];
      case 4:
        return ['INPUT_REGISTERS', readRegisters([measured(), HUMIDITY], span)];
      case 5:
        if (request.value !== 'ON' && request.value !== 'OFF') throw new Refusal('ILLEGAL_DATA_VALUE');
        check({ start: Number(request.coil), count: 1 }, 1, 1);
        heater = request.value === 'ON';
        return ['COIL_WRITTEN', { coil: request.coil, value: request.value }];
      case 6:
        writeSettings(Number(request.register), [Number(request.value)]);
        return ['REGISTER_WRITTEN', { register: request.register, value: request.value }];
      case 16:
        writeSettings(span.start, request.values as number[]);
        return ['REGISTERS_WRITTEN', span];
      default:
        throw new Refusal('ILLEGAL_FUNCTION');
    }
  }

  function answer(request: Fields): Reply {
    try {
      return serve(request);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      return ['EXCEPTION', { function: Number(request.function) | 0x80, code: error.message }];
    }
  }

  port.onPacket(({ fields: request }) => {
    if (request.address !== ADDRESS && request.address !== BROADCAST) return;
    const [packet, fields] = answer(request);
    if (request.address === ADDRESS) clock.after(TURNAROUND, () => port.send(packet, { address: ADDRESS, ...fields }));
  });
});
