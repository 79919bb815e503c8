import { readDevice, unquoted } from '../src/bench/cucumber/read.js';
import { step, type Topic } from '../src/bench/cucumber/step.js';
import { parseDuration } from '../src/time/duration.js';

export default {
  title: 'Devices and time',
  steps: [
    step(
      'I wait[ for] {duration}',
      {
        doc: 'Lets time pass. What arrives meanwhile is counted and checked by invariants, but no expectation can claim it.',
        examples: ['When I wait 2 s'],
      },
      (session, { duration }) => session.wait(parseDuration(duration)),
    ),
    step(
      'I use the device {name}',
      { doc: 'Picks the device for the steps that name none.', examples: ['Given I use the device "obc"'] },
      (session, { name }) => session.useDevice(unquoted(name)),
    ),
    step(
      'I reset {device}',
      {
        doc: "Restarts the model or firmware, or uses the board's reset method. Bytes in flight are lost, and counters start again.",
        examples: ['When I reset the device', 'When I reset obc'],
      },
      (session, { device }) => readDevice(session, device).reset(),
    ),
    step(
      'I switch[ {device}] to the protocol {protocol:name}',
      {
        doc: "Speaks another protocol from here on: one of the device's `protocols`, a file, a built-in one, or `default`.",
        examples: ['When I switch the device to the protocol "bootloader"'],
      },
      (session, { device, protocol }) => readDevice(session, device).useProtocol(unquoted(protocol)),
    ),
  ],
} satisfies Topic;
