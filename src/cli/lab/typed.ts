import { asFields, readConditions, readText, unquoted } from '../../bench/cucumber/read.js';
import type { Device } from '../../bench/traffic/device.js';
import type { Outgoing } from '../../bench/traffic/sender.js';
import { parseHex } from '../../support/bytes.js';

export function typingHelp({ protocol }: Device): string {
  const usual = protocol.text.framed ? 'a line to send it' : 'PACKET FIELD = VALUE, … to send it';
  return `Type ${usual}, or bytes "01 02", text "\\x03" or line "version". Stop with Ctrl-C.`;
}

/** Reads a line typed at the monitor. Its words are those of the send steps. Throws a UserError. */
export function readTyped({ sender, session, protocol }: Device, typed: string): Outgoing | undefined {
  const command = typed.trim().replace(/^(?:I\s+)?send\s+(?:the\s+)?/i, '');
  // At a console, only the quoted forms are ours: anything else may be one of the device's commands.
  const raw = protocol.text.framed ? /^(bytes|text|line)\s+(".*")$/i : /^(bytes|text|line)\s+([^=]+|".*")$/i;
  const [, kind, argument] = raw.exec(command) ?? [];
  if (kind !== undefined) {
    const bytes = /^bytes$/i.test(kind) ? parseHex(unquoted(argument)) : readText(session, `"${unquoted(argument)}"`);
    return /^line$/i.test(kind) ? sender.line(bytes) : { bytes: () => bytes };
  }
  if (protocol.text.framed) return sender.line(Buffer.from(typed));
  const [, packet, conditions] = /^("[^"]+"|\S+)(?:\s+(?:with\s+)?(.+))?$/i.exec(command) ?? [];
  return packet === undefined
    ? undefined
    : sender.encode(unquoted(packet), asFields(readConditions(session, conditions)));
}
