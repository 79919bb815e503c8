// How things are written in messages.
import type { Fields, Packet, Protocol, Value } from '../protocol/protocol.js';
import { showBytes } from '../support/bytes.js';
import { tellingFields } from './telling-fields.js';

const LONGEST_TEXT = 200;
const MOST_ITEMS = 8;
const MOST_FIELDS = 16;

/** In quotes, with control characters escaped as a step would write them. */
export function showText(text: string): string {
  const short = text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT)}…` : text;
  const named: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t', '"': '\\"', '\\': '\\\\' };
  const escape = (char: string): string => named[char] ?? `\\x${char.charCodeAt(0).toString(16).padStart(2, '0')}`;
  return `"${short.replace(/[\p{Cc}"\\]/gu, escape)}"`;
}

/** As text if it reads as text, or else as hex. */
export function showTextOrBytes(bytes: Uint8Array): string {
  const text = Buffer.from(bytes).toString();
  return /^(?:[^\p{Cc}\ufffd]|[\t\r\n])+$/u.test(text) ? showText(text) : showBytes(bytes);
}

export function showValue(value: Value | undefined): string {
  if (value === undefined) return 'absent';
  if (typeof value === 'string') return /^[\w.+-]+$/.test(value) ? value : showText(value);
  if (typeof value !== 'object') return String(value);
  if (value instanceof Uint8Array) return `"${showBytes(value)}"`;
  if (!Array.isArray(value)) return `{${showFields(value)}}`;
  return `[${value.slice(0, MOST_ITEMS).map(showValue).join(', ')}${value.length > MOST_ITEMS ? ', …' : ''}]`;
}

/** Of many fields, the last are shown: the first are the header's, which say least. */
function showFields(fields: Fields): string {
  const entries = Object.entries(fields);
  const shown = entries.slice(-MOST_FIELDS).map(([name, value]) => `${name} = ${showValue(value)}`);
  return `${entries.length > MOST_FIELDS ? '…, ' : ''}${shown.join(', ')}`;
}

/** With its protocol, the fields that say nothing are left out. */
export function showPacket(packet: Pick<Packet, 'name' | 'fields'>, protocol?: Protocol): string {
  const fields = protocol ? tellingFields(protocol.dictionary, packet) : packet.fields;
  return Object.keys(fields).length > 0 ? `${packet.name} (${showFields(fields)})` : packet.name;
}
