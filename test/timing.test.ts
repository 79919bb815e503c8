// The timing rules. SAY takes 14 ms on the line, and A and B take 5 ms.
import { describe } from 'vitest';
import { cases } from './cases.testkit.js';

describe('expectations', () =>
  cases('@device:puppet', [
    ['a bound is inclusive', 'I send SAY with after = 10; I receive A within 15 ms'],
    [
      'one microsecond late is late',
      'I send SAY with after = 10; I receive A within 14999 us',
      'after 15 ms, 1 µs late',
    ],
    ['between holds at both ends', 'I send SAY with after = 10; I receive A between 15 ms and 15 ms'],
    [
      'too early fails, though a later one would fit',
      'I send SAY with times = 2, every = 20; I receive A between 20 ms and 30 ms',
      '15 ms early',
    ],
    ['reversed bounds are refused', 'I receive A between 2 s and 1 s', 'earlier time first'],
    [
      'a second expectation counts from the mark too',
      'I send SAY with times = 2, every = 20; I receive A within 20 ms; I receive A within 20 ms',
      '5 ms late',
    ],
    [
      'of the previous packet',
      'I send SAY with times = 2, every = 20; I receive A within 20 ms; I receive A within 20 ms of the previous packet',
    ],
    ['there must be a previous packet', 'I then receive A within 1 s', 'no previous packet'],
    [
      'of an earlier send',
      'I send SAY with n = 1, after = 30; I send SAY with what = B; I receive A within 34 ms of SAY with n = 1',
      'after 35 ms',
    ],
    [
      'what came while a send was on the line is no answer to it',
      'I send SAY with n = 1; I send BIG; I receive A within 1 ms of BIG',
      'A match came at 19 ms, but that was before what it has to follow',
    ],
    [
      'nor is it too early',
      'I send SAY; I send SAY with n = 2; I receive A between 5 ms and 5 ms of SAY with n = 2; its n is 2',
    ],
    [
      'a reply during the duplicate of a send is kept',
      'the link duplicates the next SAY to the device; I send SAY; I receive A at 19 ms, 33 ms',
    ],
    [
      'and answers it',
      'every SAY is answered by A with seq = 0 within 5 ms; the link duplicates the next SAY to the device; I send SAY',
    ],
    [
      'setting a clock leaves sends in a row',
      "I send SAY; I send BIG; the device's clock runs 1 ppm fast; I send BIG; I receive A within 0 ms",
    ],
    [
      'of a send that was not made',
      'I send SAY; I receive A within 1 s of SAY with n = 9',
      'not among the last packets sent',
    ],
    [
      'a reply during a second send is kept',
      'I send SAY with n = 1; I send SAY with n = 2; I receive A with n = 1 within 0 ms',
    ],
    [
      'a reply before the send does not count',
      'I send SAY with times = 2; I receive A within 1 s; I send BIG; I receive A within 1 s',
      'A match came at 24 ms, but only',
    ],
    [
      'a reply during a wait does not count',
      'I send SAY; I wait 5 ms; I receive A within 1 s',
      'A match came at 19 ms',
    ],
    [
      'the nearest miss is named',
      'I send SAY with n = 3; I receive A with n >= 4, seq = 0 within 1 s',
      'it had n = 3 (expected n >= 4)',
    ],
    [
      'a bad frame is shown',
      'I send SAY with what = NOISE; I receive A within 1 s',
      /bad frame came at 19 ms: 03 01 00 00 63 \(.*checksum/,
    ],
    [
      'so is one that came late',
      'I send SAY with what = NOISE, after = 30; I receive A within 10 ms',
      'bad frame came at 49 ms',
    ],
    [
      'half a frame is shown',
      'I send SAY with what = HALF; I receive A within 1 s',
      'begun and not ended, after 2 bytes',
    ],
    ['a misspelt field fails a silence', 'I receive no A with m = 1 for 1 s', 'Did you mean "n"'],
    ['a value that cannot be fails an invariant', 'I never receive A with n = 300', '300'],
    ['so does one that the packet is defined not to have', 'I never receive A with id = 2', 'defines it by id = 1'],
    ['and a silence', 'I receive no A with id != 1 for 1 s', 'No A can have id != 1'],
    ['and bounds that cross', 'I never receive A with n < 5, n >= 5', 'must hold at once'],
    ['and two labels', 'I receive no SAY with what = A, what = B for 1 s', 'must hold at once'],
    ['and two runs of bytes', 'I never receive BIG with blob = "01 02 03", blob = "01 02 04"', 'must hold at once'],
    [
      'conditions on one field that agree are taken',
      'I send SAY with n = 5; I receive A with id = 0x01, id < 2, n >= 5, n <= 5, n = 5, n != 4, n = 6 ± 1 within 1 s',
    ],
    [
      '64 bits and bytes are exact',
      'I send BIG with value = 9007199254740993, blob = "E2 00 FF"; I receive BIG with value = 9007199254740993, blob = "e200ff" within 1 s; its value is above 9007199254740992',
    ],
    [
      'and are shown exactly',
      'I send BIG with value = 9007199254740993; I receive BIG with value = 9007199254740992 within 1 s',
      'had value = 9007199254740993',
    ],
    [
      'a sent value is remembered',
      'I send SAY; I send SAY with n = 1; I remember the sent seq as s; I receive A with n = $s within 1 s; its seq is $s',
    ],
    ['an unknown name', 'I send SAY with n = $x', 'Nothing is remembered as "x"'],
    [
      'its',
      'I send SAY with n = 4; I receive A within 1 s; its n is 5 ± 1; its n is not 5; its n is below 4',
      'Expected n < 4, but it is 4',
    ],
    ['letter case and spaces', 'i  SEND SAY WITH n=1 and after=1; I Receive A With n==1 Within 6milliseconds'],
    ['a send needs one value', 'I send SAY with n > 1', 'needs one value'],
    ['a time past what a number can hold', 'I wait 36000 d; I wait 36000 d; I wait 36000 d', 'longer than 200 years'],
    ['a missing time', 'I receive A with n = 1', 'undefined step', 'I receive A with n = 1 within 1 s'],
    ['a missing direction', 'the link drops the next A', 'undefined step', 'the link drops the next A from the device'],
    ['a table laid on its side', 'I send SAY with:\n| n | after |\n| 1 | 2 |', 'Write one field to a row'],
    ['a table that would be ignored', 'I receive A within 1 s\n| n | 2 |', 'takes no table'],
    ['an empty send', 'I send the bytes ""', 'nothing to send'],
    ['a missing table', 'I send SAY with:', 'A table must follow'],
    [
      'an undefined step',
      'I send SAY; I recieve A within 20 ms',
      'undefined step',
      /nearest one is:\n {2}Then I receive \w+ with token = 7 within/,
    ],
  ]));

describe('series, silences and counters', () =>
  cases('@device:puppet', [
    ['at', 'I send SAY with times = 2, every = 10; I receive A at 19 ms, 29 ms'],
    [
      'at, with one early',
      'I send SAY with times = 2, every = 10; I receive A at 20 ms, 31 ms +/- 1 ms',
      'Number 2 of 2 came at 29 ms, 1 ms early',
    ],
    ['every', 'I send SAY with times = 5, every = 10; I receive 5 A every 10 ms'],
    [
      'every, with the last missing',
      'I send SAY with times = 4, every = 10; I receive 5 A every 10 ms',
      'Number 5 of 5 was due by 59 ms',
    ],
    [
      'every, with the first too late',
      'I send SAY with after = 16, times = 2, every = 10; I receive 2 A every 10 ms',
      'Number 1 of 2 came 21 ms after the step began',
    ],
    ['every needs two', 'I receive 1 A every 10 ms', 'two packets or more'],
    [
      'a silence includes its last instant',
      'I send SAY with after = 10; I receive no A for 15 ms',
      '15 ms into the silence',
    ],
    ['and no more', 'I send SAY with after = 10; I receive no A for 14999 us; I receive A within 1 us'],
    [
      'a silence sees what waits unclaimed',
      'I send SAY; I send SAY with what = B; I receive B within 1 s; I receive no A for 1 ms',
      'before this step began',
    ],
    [
      'a bad frame may have been the packet',
      'I send SAY with what = NOISE; I receive no B for 1 s',
      'No fault step caused it',
    ],
    [
      'but not a planned one',
      'the link corrupts the next A from the device; I send SAY; I receive nothing for 1 s; the link has seen 1 bad frame',
    ],
    [
      'bytes that make no packet are not nothing',
      'I send SAY with what = HALF; I receive nothing for 1 s',
      'made no packet',
    ],
    [
      'never sees claimed packets',
      'I never receive A with n = 1; I send SAY with n = 1; I receive A within 1 s',
      'Expected never to receive A with n = 1',
    ],
    ['never sees the last instant', 'I never receive A; I send SAY; I wait 5 ms', 'Expected never'],
    [
      'counters wrap',
      'I send SAY with times = 258, every = 10; I wait 2540 ms; I receive A with sequence counters 254, 255, 0, 1 within 1 s; the sequence counter has no gaps',
    ],
    [
      'counts after the previous packet',
      'I send SAY with times = 4; I receive A with n = 1 within 1 s; I then receive A with sequence counters 2, 3 within 1 s',
    ],
    [
      'a wrong count',
      'I send SAY with times = 2; I receive A with sequence counters 0, 2 within 1 s',
      'Number 2 has 1 instead of 2',
    ],
    [
      'one packet checks nothing',
      'I send SAY; I wait 1 s; the sequence counter shows 0 lost packets',
      'nothing to check',
    ],
    [
      'a duplicate is a gap',
      'the link duplicates the next packet from the device; I send SAY; I wait 1 s; the sequence counter shows 1 repeated packet; the sequence counter has no gaps',
      '0 came again',
    ],
    [
      'a delay adds to the time',
      'the link delays packets from the device by 20 ms; the link delays packets to the device by 7 ms; I send SAY; I receive A between 32 ms and 32 ms',
    ],
    [
      'a delayed packet does not lengthen the send after it',
      'the link delays packets to the device by 7 ms; I send SAY; I send SAY with n = 3; I receive A with n = 3 between 12 ms and 12 ms',
    ],
    [
      'a corrupted command is one bad frame',
      'the link corrupts the next packet to the device; I send SAY; I receive nothing for 1 s; the link has seen 1 bad frame; I send SAY; I receive A within 5 ms',
    ],
    [
      'an outage loses what is sent',
      'the link goes down; I send SAY; I receive nothing for 1 s; the link comes up; I send SAY with n = 1; I receive A with n = 1, seq = 0 within 5 ms',
    ],
    [
      'background sends keep their grid',
      'I keep sending SAY every 100 ms; I receive A at 19 ms, 119 ms, 219 ms; I stop sending SAY; I receive nothing for 1 s',
    ],
    ['stopping what was not started', 'I stop sending SAY', 'is not being sent'],
    [
      'a reset keeps storage, and drops timers and counts',
      'I send SAY with times = 9, every = 10; I wait 13 ms; I reset the device; I receive nothing for 1 s; I send SAY with what = BOOTS, times = 2; I receive A with n = 2, seq = 0 within 1 s; I wait 1 s; the sequence counter has no gaps',
    ],
    [
      'a model that throws',
      'I send SAY with what = THROW, after = 3; I receive nothing for 1 s',
      /The model puppet failed at 17 ms, in puppet\.ts:\d+: told to/,
    ],
  ]));

describe('several devices', () =>
  cases('@device:puppet @device:instant', [
    ['one must be named', 'I send SAY', 'Say which device: puppet, instant'],
    ['a misspelt one', 'I receive no A from pupet for 1 s', 'Did you mean "puppet"'],
    [
      'each has its own packets',
      'I send SAY to puppet; I receive no A from instant for 4 ms; I use the device "puppet"; I receive A within 1 ms',
    ],
    [
      'a send to another device is not taken for the origin',
      'I send SAY to instant with after = 20; I send SAY to puppet; I receive A from instant within 10 ms of SAY',
      'sending SAY to instant (at 0 ms)',
      '10 ms late',
    ],
    [
      'unless it is named',
      'I send SAY to instant with after = 20; I send SAY to puppet; I receive A from instant between 6 ms and 6 ms of SAY to puppet',
    ],
    [
      'what was sent before a command of the same instant is no answer to it',
      'I use the device instant; I send SAY with times = 2, after = 5; I receive A within 1 s; I send BIG; I receive A within 1 s',
      'A match came at 5 ms, but only',
    ],
    [
      'a background send of that instant takes the earlier count',
      'I send SAY to puppet; I use the device instant; I keep sending B every 500 us; I receive A from puppet within 1 s; I send B; I remember the sent seq as s; I send SAY with n = $s; I receive A with n = 11 within 1 s',
    ],
    [
      'an outage that begins now does so before the next step',
      'I use the device instant; the link goes down for 1 s; the link comes up; I send SAY; I receive A within 0 ms',
    ],
    ['with no line, a reply takes no time', 'I wait 1 s; I send SAY to instant; I receive A from instant within 0 ms'],
    [
      'packets of one instant keep their order',
      'I use the device instant; I send SAY with n = 1, times = 4; I receive A within 0 ms; its n is 1; I then receive A within 0 ms; its n is 2; I receive A with sequence counters 2, 3 within 0 ms',
    ],
    [
      'too many unclaimed packets are refused, not lost',
      'I use the device instant; I send SAY with times = 50001; I receive A with seq = 0, n = 1 within 1 s',
      'More than 50000 A',
    ],
  ]));

describe('text', () =>
  cases('@device:shell', [
    [
      'boot noise does not stop the reader',
      'I receive a line matching "READY$" within 10 ms; I receive the text "=> " between 13 ms and 13 ms',
    ],
    ['the cursor moves on', 'I receive the text "=> " within 1 s; I receive the text "READY" within 1 s', 'None came'],
    ['old text does not count', 'I wait 1 s; I receive the text "READY" within 1 s', 'A match came at 8 ms', 'READY'],
    [
      'the echo is hidden',
      'I receive the text "=> " within 1 s; I send the line "say hi"; I receive a line matching "." within 1 s; its text is "hi"',
    ],
    [
      'named groups',
      'I receive the text "=> " within 1 s; I send the line "say v=12"; I receive a line matching "^v=(?<v>\\d+)$" within 1 s; its v is above 9; I send the line $v; I receive the text "ERROR" within 1 s',
    ],
    [
      'a prompt before the echo is not part of the answer',
      'I wait 1 s; I send the line "say hi"; I receive LINE with text = "hi" within 1 s; I receive a line matching "^hi$" within 1 s',
    ],
    [
      'and does not hide it from an invariant',
      'I never receive a line matching "^ERROR"; I receive the text "=> " within 1 s; I send the line "what"; I wait 1 s',
      '"ERROR" came at',
    ],
    [
      'a group is text to a value in quotes',
      'I wait 1 s; I send the line "say 1.10"; I receive a line matching "(?<v>[\\d.]+)(?<rc>-rc)?" within 1 s; its rc is ""; its v is 1.1; its v is "1.1"',
      '* its v is "1.1"',
    ],
    ['a line end in an expression', 'I never receive a line matching "READY\\r\\n"', 'without its line end'],
    ['a silence', 'I wait 1 s; I send the line "what"; I receive no line matching "ERROR" for 1 s', 'ERROR" came at'],
    [
      'an invariant',
      'I never receive the text "ERR"; I wait 1 s; I send the line "what"; I receive the text "=> " within 1 s',
      'Expected never',
    ],
    ['a prompt that was read is nothing more', 'I receive the text "=> " within 1 s; I receive nothing for 1 s'],
    [
      'one that was not read is something',
      'I receive a line matching "READY" within 1 s; I receive nothing for 1 s',
      'made no packet: "=> "',
    ],
    [
      'a dropped line is not read, but a prompt is',
      'the link drops the next packet from the device; I receive no text "READY" for 11 ms; I receive the text "=> " within 1 s',
    ],
    [
      'a line with no end breaks a silence',
      'I receive no line matching "=>" for 1 s',
      '"=> ", with no line end, came at 13 ms',
    ],
    ['and an invariant', 'I never receive a line matching "=>"; I wait 1 s', 'with no line end'],
    ['other quotes are not taken for text', "I receive no LINE with text = 'READY' for 1 s", 'straight double quotes'],
    ['a bad expression', 'I receive no line matching "(" for 1 s', 'Invalid regular expression'],
    [
      'another protocol',
      'I wait 1 s; I send the line "binary"; I wait 10 ms; I switch the device to the protocol "binary"; I send BIG with value = 7; I receive BIG with value = 7 within 1 s',
    ],
  ]));

describe('a device that speaks in the instant of its reset', () =>
  cases(
    '',
    [
      [
        'is subject to a fault given after the reset',
        'I wait 1 ms; I reset the device; the link drops the next A from the device; I receive nothing for 1 s',
      ],
    ],
    {
      files: {
        'bench.yaml': 'devices: { eager: { protocol: protocol.yaml, model: eager.ts } }',
        'eager.ts': `import { defineDevice } from 'hilbench';
          export default defineDevice(({ port }) => port.send('A', {}));`,
      },
    },
  ));
