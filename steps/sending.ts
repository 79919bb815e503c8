import { asFields, readConditions, readDevice, readTable, readText, unquoted } from '../src/bench/cucumber/read.js';
import { step, TO, WITH, type Topic } from '../src/bench/cucumber/step.js';
import { parseHex } from '../src/support/bytes.js';
import { parseDuration } from '../src/time/duration.js';

export default {
  title: 'Sending',
  steps: [
    step(
      `I send {packet}${TO}${WITH}`,
      {
        doc: 'Sends a packet, and ends when its last byte has left. A field that is left out is its default, or else zero.',
        examples: [
          'When I send PING with token = 7',
          'When I send SET to obc with mode = SAFE, mask = 0x1F, label = "left"',
        ],
      },
      (session, { packet, to, conditions }) => {
        const device = readDevice(session, to);
        return device.send(() => device.sender.encode(unquoted(packet), asFields(readConditions(session, conditions))));
      },
    ),
    step(
      `I send {packet}${TO} with:`,
      { doc: 'The same, with the fields in a table.', examples: ['When I send PING with:\n  | token | 7 |'] },
      (session, { packet, to, table }) => {
        const device = readDevice(session, to);
        return device.send(() => device.sender.encode(unquoted(packet), asFields(readTable(session, table))));
      },
    ),
    step(
      `I send the bytes {text}${TO}`,
      { doc: 'Sends bytes as they are, with no framing or checksum.', examples: ['When I send the bytes "01 02"'] },
      (session, { text, to }) => {
        const value = text.startsWith('$') ? session.recall(text.slice(1)) : unquoted(text);
        const bytes = value instanceof Uint8Array ? value : parseHex(String(value));
        return readDevice(session, to).send({ bytes: () => bytes });
      },
    ),
    step(
      `I send the line {text}${TO}`,
      { doc: "Sends text and the protocol's line end.", examples: ['When I send the line "version"'] },
      (session, { text, to }) => {
        const device = readDevice(session, to);
        return device.send(device.sender.line(readText(session, text)));
      },
    ),
    step(
      `I send the text {text}${TO}`,
      {
        doc: 'Sends text alone. In any quoted text, `\\r`, `\\n`, `\\t`, `\\e`, `\\0`, `\\"`, `\\\\` and `\\xNN` are escapes.',
        examples: ['When I send the text " "', 'When I send the text "\\x03"'],
      },
      (session, { text, to }) => {
        const bytes = readText(session, text);
        return readDevice(session, to).send({ bytes: () => bytes });
      },
    ),
    step(
      `I keep sending {packet}${TO}${WITH} every {period:duration}`,
      {
        doc: 'Sends in the background, from now on and without drift. These sends move neither the mark nor the window.',
        examples: ['When I keep sending PING with token = 1 every 10 ms'],
      },
      (session, { packet, to, conditions, period }) => {
        const device = readDevice(session, to);
        const name = device.protocol.packetName(unquoted(packet), 'toDevice');
        const fields = asFields(readConditions(session, conditions));
        return device.repeat(name, parseDuration(period), () => device.sender.encode(name, fields));
      },
    ),
    step(
      `I stop sending {packet}${TO}`,
      { doc: 'Ends that, and moves the mark.', examples: ['When I stop sending PING'] },
      (session, { packet, to }) => {
        const device = readDevice(session, to);
        return device.stopRepeating(device.protocol.packetName(unquoted(packet), 'toDevice'));
      },
    ),
  ],
} satisfies Topic;
