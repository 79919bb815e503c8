import { UserError } from '../../support/errors.js';
import { spacePacketWire } from '../builtin/ccsds.js';
import { checkDictionary, DictionaryError } from '../check.js';
import type { Container, Dictionary, Direction, Wire } from '../dictionary.js';
import { readCommands } from './commands.js';
import { entryBits } from './layout.js';
import { Library } from './library.js';
import { Packets } from './packets.js';
import { readTelemetry } from './telemetry.js';
import { readXml } from './xml.js';

const IDLE_APID = 2047;

export function readXtce(path: string): Dictionary {
  const root = readXml(path);
  const packets = new Packets(new Library(root));
  const telemetryIsCcsds = readTelemetry(packets);
  const commandsAreCcsds = readCommands(packets, telemetryIsCcsds);
  const { containers, origins } = packets;

  if (containers.every((container) => container.abstract || container.unsupported)) {
    const cause = containers.find(({ unsupported }) => unsupported)?.unsupported;
    throw cause
      ? new UserError(cause)
      : root.error('it defines no packet: no container or command that is not abstract.');
  }
  const dictionary: Dictionary = {
    wire: {
      fromDevice: telemetryIsCcsds ? spacePacketWire().fromDevice : plainWire(containers, 'fromDevice'),
      toDevice: commandsAreCcsds ? spacePacketWire().toDevice : plainWire(containers, 'toDevice'),
    },
    containers: telemetryIsCcsds ? [idlePacket(packets.claim(['IDLE'])), ...containers] : containers,
  };
  try {
    checkDictionary(dictionary);
  } catch (error) {
    if (!(error instanceof DictionaryError)) throw error;
    const container = containers.find(({ name }) => name === error.container);
    const entry = container?.entries.find(({ name }) => name === error.entry);
    throw (origins.get(entry!) ?? origins.get(container!) ?? root).error(error.message);
  }
  return dictionary;
}

function idlePacket(name: string): Container {
  const apid = { name: 'apid', offset: 5, type: { kind: 'integer', bits: 11 }, fixed: IDLE_APID } as const;
  return { name, direction: 'fromDevice', idle: true, allowLonger: true, entries: [apid] };
}

/** XTCE says nothing of framing. Packets of one size can be told apart by that, and others need a datagram each. */
function plainWire(containers: Container[], direction: Direction): Wire {
  const ends = new Map<string, number>();
  const sizes = new Set<number>();
  for (const container of containers) {
    let end =
      container.base === undefined ? (container.direction === direction ? 0 : undefined) : ends.get(container.base);
    if (end === undefined) continue;
    let size = end;
    for (const entry of container.entries) {
      end = (entry.offset ?? end) + (entryBits(entry) ?? NaN);
      size = Math.max(size, end);
    }
    ends.set(container.name, end);
    if (!container.abstract) sizes.add(container.unsupported ? NaN : Math.ceil(size / 8));
  }
  const [size] = sizes;
  return { framing: sizes.size === 1 && size > 0 ? { type: 'fixed', size } : { type: 'raw' } };
}
