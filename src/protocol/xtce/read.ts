import { UserError } from '../../support/errors.js';
import { spacePacketWire } from '../builtin/ccsds.js';
import { checkDictionary, DictionaryError } from '../check.js';
import type { Container, Dictionary, Direction, Wire } from '../dictionary.js';
import type { Kinds } from '../packets/kinds.js';
import { tellingBytes } from '../packets/sizes.js';
import { readCommands, withdraw } from './commands.js';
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
  const locate = (error: unknown): UserError => {
    if (!(error instanceof DictionaryError)) throw error;
    const container = containers.find(({ name }) => name === error.container);
    const entry = container?.entries.find(({ name }) => name === error.entry);
    return (origins.get(entry!) ?? origins.get(container!) ?? root).error(error.message);
  };

  // Each command stands alone, so a value that does not fit one need not cost the others, or the telemetry.
  for (const command of containers.filter(({ direction }) => direction === 'toDevice')) {
    try {
      checkDictionary({ wire: spacePacketWire(), containers: [command] });
    } catch (error) {
      withdraw(command, locate(error).message);
    }
  }
  if (containers.every((container) => container.abstract || container.unsupported)) {
    const cause = containers.find(({ unsupported }) => unsupported)?.unsupported;
    throw cause
      ? new UserError(cause)
      : root.error('it defines no packet: no container or command that is not abstract.');
  }
  const dictionary: Dictionary = {
    wire: spacePacketWire(),
    containers: telemetryIsCcsds ? [idlePacket(packets.claim(['IDLE'])), ...containers] : containers,
  };
  try {
    const kinds = checkDictionary(dictionary);
    if (!telemetryIsCcsds) dictionary.wire.fromDevice = plainWire(kinds, 'fromDevice');
    if (!commandsAreCcsds) dictionary.wire.toDevice = plainWire(kinds, 'toDevice');
  } catch (error) {
    throw locate(error);
  }
  return dictionary;
}

function idlePacket(name: string): Container {
  const apid = { name: 'apid', offset: 5, type: { kind: 'integer', bits: 11 }, fixed: IDLE_APID } as const;
  return { name, direction: 'fromDevice', idle: true, allowLonger: true, entries: [apid] };
}

/** XTCE says nothing of framing. Packets whose kind gives their size can be framed by that, and others need a datagram each. */
function plainWire(kinds: Kinds, direction: Direction): Wire {
  const packets = kinds.all.filter((kind) => kind.travels(direction) && !kind.container.abstract);
  const sizes = new Set(
    packets.map(({ unsupported, layout }) => (unsupported ? NaN : Math.ceil((layout.members.bits ?? NaN) / 8))),
  );
  const [size] = sizes;
  if (sizes.size === 1 && size > 0) return { framing: { type: 'fixed', size } };
  const isSized = sizes.size > 1 && !sizes.has(NaN) && typeof tellingBytes(kinds, direction) === 'number';
  return { framing: isSized ? { type: 'fixed', size: 'packet' } : { type: 'raw' } };
}
