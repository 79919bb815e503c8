// PUS-C (ECSS-E-ST-70-41C): its headers, and services 1, 3, 5, 9 and 17.

import type { Checksum, Container, Dictionary, Entry, Type } from '../dictionary.js';
import { spacePackets, spacePacketWire } from './ccsds.js';
import { rest, uint, unsigned, where } from './parts.js';

/** The bits of the fields whose width each mission chooses. */
export const PUS_WIDTHS = {
  count: 8,
  stepId: 8,
  failureCode: 16,
  structureId: 8,
  interval: 16,
  parameterId: 16,
  repetitions: 8,
  enabled: 8,
  eventId: 16,
  rateExponent: 8,
  processId: 16,
};

export interface PusOptions {
  /** What packets are sent with, unless they give their own. */
  apid?: number;
  /** The time in telemetry: CUC with 4 + 2 bytes unless stated, and none if null. */
  time?: Type | null;
  /** Zero leaves a field out. */
  widths?: Partial<typeof PUS_WIDTHS>;
  /** Whether housekeeping structures end with their super-commutated groups. */
  superCommutation?: boolean;
}

const CRC: Checksum = { algorithm: 'crc-16/ccitt-false', endian: 'big' };
const CUC: Type = { kind: 'time', code: 'cuc', coarseBytes: 4, fineBytes: 2 };
const PUS_C = 2;
const ALL_STAGES = 0xf;

export function pus(options: PusOptions = {}): Dictionary {
  const { apid = 1, time = CUC } = options;
  const stamp = time ? [{ name: 'time', type: time }] : [];
  const numberedBy = ['service', 'subtype'];
  const message = [uint('service', 8), uint('subtype', 8)];
  const per = ['apid', ...numberedBy, 'destinationId'];
  const headers: Container[] = [
    {
      name: 'TC',
      base: 'CCSDS',
      direction: 'toDevice',
      when: where({ type: 1, secondaryHeader: 1 }),
      defaults: { apid },
      numberedBy,
      entries: [
        uint('pusVersion', 4, { default: PUS_C }),
        uint('ack', 4, { default: ALL_STAGES }),
        ...message,
        uint('sourceId', 16),
        rest('data'),
      ],
    },
    {
      name: 'TM',
      base: 'CCSDS',
      direction: 'fromDevice',
      when: where({ type: 0, secondaryHeader: 1, pusVersion: PUS_C }),
      defaults: { apid },
      numberedBy,
      entries: [
        uint('pusVersion', 4),
        uint('timeRefStatus', 4),
        ...message,
        uint('messageCounter', 16, { role: { kind: 'sequence', per, unchecked: true } }),
        uint('destinationId', 16),
        ...stamp,
        rest('data'),
      ],
    },
  ];
  return {
    wire: spacePacketWire(CRC),
    containers: [...spacePackets(CRC), ...headers, ...services(options, time ?? CUC)],
    extendAt: { toDevice: 'TC', fromDevice: 'TM' },
  };
}

function services({ widths: chosen, superCommutation = true }: PusOptions, time: Type): Container[] {
  const widths = { ...PUS_WIDTHS, ...chosen };
  type Width = keyof typeof widths;
  const field = (name: Width): Entry[] => (widths[name] === 0 ? [] : [uint(name, widths[name])]);
  const listOf = (name: string, of: Type): Entry => ({
    name,
    type: { kind: 'array', of, count: { prefix: widths.count } },
  });
  const ids = (name: Width): Entry => listOf(`${name}s`, unsigned(widths[name]));
  const groups = (name: string, entries: Entry[]): Entry => listOf(name, { kind: 'group', entries });
  const packet = (base: string, service: number, subtype: number, alias: string, entries: Entry[] = []): Container => ({
    name: `${base}(${service},${subtype})`,
    aliases: [alias],
    base,
    when: where({ service, subtype }),
    entries,
  });

  const request = uint('requestId', 32);
  const failure = [...field('failureCode'), rest('failureData')];
  const repeated = superCommutation ? [groups('groups', [...field('repetitions'), ids('parameterId')])] : [];
  const structure = [...field('interval'), ids('parameterId'), ...repeated];
  const event = [...field('eventId'), rest('data')];
  return [
    packet('TM', 1, 1, 'ACCEPTED', [request]),
    packet('TM', 1, 2, 'ACCEPTANCE_FAILED', [request, ...failure]),
    packet('TM', 1, 3, 'STARTED', [request]),
    packet('TM', 1, 4, 'START_FAILED', [request, ...failure]),
    packet('TM', 1, 5, 'PROGRESSED', [request, ...field('stepId')]),
    packet('TM', 1, 6, 'PROGRESS_FAILED', [request, ...field('stepId'), ...failure]),
    packet('TM', 1, 7, 'COMPLETED', [request]),
    packet('TM', 1, 8, 'COMPLETION_FAILED', [request, ...failure]),
    packet('TM', 1, 10, 'ROUTING_FAILED', [request, ...failure]),

    packet('TC', 3, 1, 'CREATE_HOUSEKEEPING', [...field('structureId'), ...structure]),
    packet('TC', 3, 3, 'DELETE_HOUSEKEEPING', [ids('structureId')]),
    packet('TC', 3, 5, 'ENABLE_HOUSEKEEPING', [ids('structureId')]),
    packet('TC', 3, 6, 'DISABLE_HOUSEKEEPING', [ids('structureId')]),
    packet('TC', 3, 9, 'DESCRIBE_HOUSEKEEPING', [ids('structureId')]),
    packet('TM', 3, 10, 'HOUSEKEEPING_STRUCTURE', [...field('structureId'), ...field('enabled'), ...structure]),
    packet('TM', 3, 25, 'HOUSEKEEPING', [...field('structureId'), rest('data')]),
    packet('TM', 3, 26, 'DIAGNOSTIC', [...field('structureId'), rest('data')]),
    packet('TC', 3, 27, 'SEND_HOUSEKEEPING', [ids('structureId')]),
    packet('TC', 3, 31, 'SET_HOUSEKEEPING_INTERVALS', [
      groups('intervals', [...field('structureId'), ...field('interval')]),
    ]),

    packet('TM', 5, 1, 'INFO_EVENT', event),
    packet('TM', 5, 2, 'LOW_SEVERITY_EVENT', event),
    packet('TM', 5, 3, 'MEDIUM_SEVERITY_EVENT', event),
    packet('TM', 5, 4, 'HIGH_SEVERITY_EVENT', event),
    packet('TC', 5, 5, 'ENABLE_EVENTS', [ids('eventId')]),
    packet('TC', 5, 6, 'DISABLE_EVENTS', [ids('eventId')]),
    packet('TC', 5, 7, 'LIST_DISABLED_EVENTS'),
    packet('TM', 5, 8, 'DISABLED_EVENTS', [ids('eventId')]),

    packet('TC', 9, 1, 'SET_TIME_REPORT_RATE', [
      { name: 'rateExponent', type: { ...unsigned(widths.rateExponent || 8), range: { min: 0, max: 8 } } },
    ]),
    {
      // Alone among reports, it has no secondary header.
      name: time.kind === 'time' && time.code === 'cds' ? 'TM(9,3)' : 'TM(9,2)',
      aliases: ['TIME_REPORT'],
      base: 'CCSDS',
      direction: 'fromDevice',
      when: where({ type: 0, secondaryHeader: 0, apid: 0 }),
      entries: [...field('rateExponent'), { name: 'time', type: time }, rest('status')],
    },

    packet('TC', 17, 1, 'ARE_YOU_ALIVE'),
    packet('TM', 17, 2, 'ALIVE'),
    packet('TC', 17, 3, 'TEST_CONNECTION', field('processId')),
    packet('TM', 17, 4, 'CONNECTION_REPORT', field('processId')),
  ];
}
