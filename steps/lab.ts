import { readDevice } from '../src/bench/cucumber/read.js';
import { step, TO, type Topic } from '../src/bench/cucumber/step.js';
import { awaitReplug, changeLine, expectSignal, sendBreak, setSignal } from '../src/bench/lab/controls.js';
import { parseLine } from '../src/links/line.js';
import { ms, parseDuration } from '../src/time/duration.js';

const BREAK = ms(250);
const OF = '[ (of|on) {device}]';
const LEVEL = '((?<high>high)|low)';

export default {
  title: 'Serial lines and cables',
  steps: [
    step(
      `I set (?<signal>DTR|RTS)${OF}[ to] ${LEVEL}`,
      {
        doc: 'Drives a control line. High means asserted.',
        examples: ['When I set DTR low', 'When I set RTS of modem high'],
      },
      (session, { signal, device, high }) =>
        setSignal(readDevice(session, device), signal.toLowerCase() as 'dtr', Boolean(high)),
    ),
    step(
      `(?<signal>CTS|DSR|DCD)${OF} is ${LEVEL}[ within {duration}]`,
      {
        doc: 'Checks a line that the device drives: now, or by a time from the mark.',
        examples: ['Then CTS is high', 'Then DCD of modem is low within 50 ms'],
        inside: true,
      },
      (session, { signal, device, high, duration }) =>
        expectSignal(
          readDevice(session, device),
          signal.toLowerCase() as 'cts',
          Boolean(high),
          duration === undefined ? undefined : parseDuration(duration),
        ),
    ),
    step(
      `I send a break${TO}[ for {duration}]`,
      {
        doc: 'Holds the line in a break, by default for 250 ms.',
        examples: ['When I send a break', 'When I send a break to modem for 2 ms'],
      },
      (session, { to, duration }) =>
        sendBreak(readDevice(session, to), duration === undefined ? BREAK : parseDuration(duration)),
    ),
    step(
      `I (change|set) the baud[ rate]${OF} to {count}`,
      {
        doc: "Changes the bench's end of the line, until the scenario ends.",
        examples: ['When I change the baud rate to 115200'],
      },
      (session, { device: name, count }) => {
        const device = readDevice(session, name);
        const line = parseLine(count);
        return changeLine(device, { ...line, ...device.line, baud: line.baud });
      },
    ),
    step(
      '{device} (reconnects|is replugged) within {duration}',
      {
        doc: 'Waits for a real link to be lost and to come back. That loss then fails nothing.',
        examples: ['Then the device reconnects within 10 s', 'Then modem is replugged within 1 min'],
      },
      (session, { device, duration }) => awaitReplug(readDevice(session, device), parseDuration(duration)),
    ),
  ],
} satisfies Topic;
