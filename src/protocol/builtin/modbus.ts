import type { Container, Dictionary, Entry, Size } from '../dictionary.js';
import { bothWays, rest, uint, unsigned, where } from './parts.js';

const EXCEPTION_FLAG = 0x80;
const EXCEPTIONS = {
  ILLEGAL_FUNCTION: 1,
  ILLEGAL_DATA_ADDRESS: 2,
  ILLEGAL_DATA_VALUE: 3,
  DEVICE_FAILURE: 4,
  ACKNOWLEDGE: 5,
  DEVICE_BUSY: 6,
  MEMORY_PARITY_ERROR: 8,
  GATEWAY_PATH_UNAVAILABLE: 10,
  GATEWAY_TARGET_SILENT: 11,
};

const labelled = (name: string, bits: number, labels: Record<string, number>): Entry => ({
  name,
  type: { ...unsigned(bits), enum: Object.entries(labels).map(([label, value]) => ({ label, value })) },
});

/** It is the packet's `nth` byte, and counts those that follow. */
const byteCount = (nth: number): Entry =>
  uint('byteCount', 8, { role: { kind: 'length', adjust: nth, excludesChecksum: true } });

const registers = (count: Size): Entry => ({
  name: 'values',
  type: { kind: 'array', of: unsigned(16), count },
  placeholder: true,
});

/** The bench is the client, and the device a server. */
export function modbusRtu(): Dictionary {
  const span = [uint('start', 16), uint('count', 16, { default: 1 })];
  const coil = [uint('coil', 16), labelled('value', 16, { OFF: 0, ON: 0xff00 })];
  const register = [uint('register', 16), uint('value', 16)];
  const masks = [uint('register', 16), uint('andMask', 16), uint('orMask', 16)];
  const bitsRead = [byteCount(3), rest('bits')];
  const registersRead = [byteCount(3), registers('rest')];
  const writeSpan = [uint('writeStart', 16), uint('writeCount', 16)];

  const exchange = (code: number, request: string, asked: Entry[], response: string, given: Entry[]): Container[] => [
    { name: request, base: 'REQUEST', when: where({ function: code }), entries: asked },
    { name: response, base: 'RESPONSE', when: where({ function: code }), entries: given },
  ];
  return {
    wire: bothWays({ framing: { type: 'modbus-rtu' }, checksum: { algorithm: 'crc-16/modbus', endian: 'little' } }),
    extendAt: { toDevice: 'REQUEST', fromDevice: 'RESPONSE' },
    containers: [
      { name: 'MODBUS', abstract: true, entries: [uint('address', 8, { default: 1 }), uint('function', 8)] },
      { name: 'REQUEST', base: 'MODBUS', direction: 'toDevice', entries: [rest('data')] },
      { name: 'RESPONSE', base: 'MODBUS', direction: 'fromDevice', entries: [rest('data')] },
      ...exchange(1, 'READ_COILS', span, 'COILS', bitsRead),
      ...exchange(2, 'READ_DISCRETE_INPUTS', span, 'DISCRETE_INPUTS', bitsRead),
      ...exchange(3, 'READ_HOLDING_REGISTERS', span, 'HOLDING_REGISTERS', registersRead),
      ...exchange(4, 'READ_INPUT_REGISTERS', span, 'INPUT_REGISTERS', registersRead),
      ...exchange(5, 'WRITE_COIL', coil, 'COIL_WRITTEN', coil),
      ...exchange(6, 'WRITE_REGISTER', register, 'REGISTER_WRITTEN', register),
      ...exchange(15, 'WRITE_COILS', [...span, byteCount(7), rest('bits')], 'COILS_WRITTEN', span),
      ...exchange(
        16,
        'WRITE_REGISTERS',
        [...span, byteCount(7), registers({ field: 'count' })],
        'REGISTERS_WRITTEN',
        span,
      ),
      ...exchange(17, 'REPORT_SERVER_ID', [], 'SERVER_ID', [byteCount(3), rest('data')]),
      ...exchange(22, 'MASK_REGISTER', masks, 'REGISTER_MASKED', masks),
      ...exchange(
        23,
        'READ_WRITE_REGISTERS',
        [...span, ...writeSpan, byteCount(11), registers({ field: 'writeCount' })],
        'REGISTERS_READ',
        registersRead,
      ),
      {
        name: 'EXCEPTION',
        base: 'RESPONSE',
        when: [{ field: 'function', operator: '>=', value: EXCEPTION_FLAG }],
        entries: [labelled('code', 8, EXCEPTIONS)],
      },
    ],
  };
}
