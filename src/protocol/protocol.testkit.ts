import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseHex, toHex } from '../support/bytes.js';
import { loadProtocol } from './load.js';

export { parseHex as bytes, toHex as hex };

/** Loads the text of a protocol file, with any other files that it names. Errors name files without their folder. */
export async function protocolOf(yaml: string, files: Record<string, string> = {}) {
  const baseDir = mkdtempSync(join(tmpdir(), 'hilbench-protocol-'));
  try {
    for (const [name, text] of Object.entries({ 'protocol.yaml': yaml, ...files }))
      writeFileSync(join(baseDir, name), text);
    return await loadProtocol('protocol.yaml', { baseDir, loadModule: (path) => import(pathToFileURL(path).href) });
  } catch (error) {
    error.message = error.message.replaceAll(`${baseDir}/`, '');
    throw error;
  } finally {
    rmSync(baseDir, { recursive: true });
  }
}

/** A deframer, and all that it has found. Frames and rejected bytes are hex. */
export function receiver(protocol, direction = 'fromDevice', options = {}) {
  const events = [];
  const deframer = protocol.deframer(
    direction,
    {
      frame: (content, time, offset) => events.push({ frame: toHex(content), time, offset }),
      reject: (bytes, reason, time, offset) => events.push({ reject: toHex(bytes), reason, time, offset }),
    },
    options,
  );
  return {
    deframer,
    events,
    frames: () => events.filter((event) => 'frame' in event).map(({ frame }) => frame),
    rejects: () => events.filter((event) => 'reject' in event),
    push(chunk, time = 0) {
      deframer.push(typeof chunk === 'string' ? parseHex(chunk) : chunk, time);
      return this;
    },
    end() {
      deframer.end(0);
      return this;
    },
  };
}

/** The bytes on the wire for a packet, as hex. */
export function send(protocol, name, fields = {}, direction = 'toDevice') {
  return toHex(protocol.frame(direction, protocol.encoder(direction).encode(name, fields)));
}

/** What the bytes on the wire decode to. */
export function receive(protocol, wire, direction = 'fromDevice') {
  const { events } = receiver(protocol, direction).push(wire).end();
  return events.map(({ frame, reason }) =>
    reason ? { problem: reason } : protocol.decode(direction, parseHex(frame)),
  );
}
