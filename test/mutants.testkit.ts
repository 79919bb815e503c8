// Faults to plant in the example devices. Each is [kind, what goes wrong, text in the device's source, its replacement].
// To save time, a slow scenario is run only against the faults that name it, last in their list.
const DAY = 'A day goes by';
const OUT_OF_REACH = 'A set point out of reach';
const WITHIN_REACH = 'A set point within reach';
const TIMEOUT = 'The timeout runs from';
const WRAP = 'Block numbers wrap';
export const SLOW = [
  DAY,
  OUT_OF_REACH,
  WITHIN_REACH,
  TIMEOUT,
  WRAP,
  'The 14-bit counter',
  'A pass every two days',
  'A rejected command is',
];

const bytes = (hex) => `port.write(Buffer.from('${hex}', 'hex'))`;
const PONG = "port.send('PONG', { token })";
const STATUS = "port.send('STATUS', { celsius,";
const ALARM = "port.send('ALARM', { uptime: clock.now })";
const TM = "port.send('TM', {";
const MODBUS_REPLY = 'port.send(packet, { address: ADDRESS, ...fields })';
const NO_FIX = "port.send('GGA', { time, quality: 'NO_FIX' })";
const UBX_REPLY = "port.send(possible ? 'ACK-ACK' : 'ACK-NAK', { ackClass: command.class, ackId: command.id })";
const CORDET_LOAD = 'outgoing.load(TOO_HOT, { dest: IDS.Master, parameters: [celsius] })';

// prettier-ignore
export const MUTANTS = {
  thermostat: [
    ['late', 'the answer to a ping, by 1 ms', 'ms(5)', 'ms(6)'],
    ['early', 'the answer to a ping, by 1 ms', 'ms(5)', 'ms(4)'],
    ['late', 'each report, by 0.1 ms more', 'ms(500)', 'ms(500.1)', DAY],
    ['early', 'the alarm, by 20 ms', 'minutes(10)', 'minutes(10) - ms(20)', OUT_OF_REACH],
    ['silent', 'the alarm', ALARM, '', OUT_OF_REACH],
    ['wrong value', 'the token loses its top byte', PONG, "port.send('PONG', { token: token & 0xffffff })"],
    ['wrong value', 'it overshoots the set point', 'STEP_CELSIUS, setPoint,', 'STEP_CELSIUS,'],
    ['wrong value', 'it heats past its limit', 'HOTTEST_CELSIUS = 80', 'HOTTEST_CELSIUS = 90', OUT_OF_REACH],
    ['wrong value', 'the uptime is in milliseconds', 'uptime: clock.now', 'uptime: Math.floor(clock.now / 1000)', OUT_OF_REACH],
    ['wrong value', 'an alarm though the set point was reached', `if (celsius < setPoint) ${ALARM}`, ALARM, WITHIN_REACH],
    ['stuck counter', 'in every report', STATUS, `${STATUS} seq: 0,`],
    ['stuck counter', 'in answers alone', PONG, "port.send('PONG', { token, seq: 0 })"],
    ['skipped counter', 'once, after 20 hours', STATUS, `${STATUS} ...(clock.now === minutes(1200) + ms(110) && { seq: 7 }),`, DAY],
    ['bad CRC', 'of the alarm', ALARM, bytes('0d05010101010101010101010100'), OUT_OF_REACH],
  ],
  obc: [
    ['late', 'every command, by 1 ms', 'duration: ms(2)', 'duration: ms(3)'],
    ['early', 'the command-loss timeout, by 10 ms in 72 h', 'hours(72)', 'hours(72) - ms(10)', TIMEOUT],
    ['early', 'the end of the warm-up', 'WARM_UP_TIME = ms(300)', 'WARM_UP_TIME = ms(295)'],
    ['silent', 'about a damaged command', "events.raise('BAD_UPLINK')", '{}'],
    ['silent', 'after an outage', 'up && this.stream.connectionAvail()', '{}'],
    ['wrong value', 'the bus voltage, by one count', '2765', '2766'],
    ['wrong value', 'the boot count is not kept', "storage.set('boots', boots);", ''],
    ['skipped counter', 'in the connection report', TM, `${TM} ...(type === 17 && { seq: 9 }),`],
    ['stuck counter', 'in events', TM, `${TM} ...(type === 5 && { seq: 0 }),`],
    ['bad CRC', 'of the connection report', 'downlink.send(17, 2)', bytes('0864c002000e201102000000000000000000000000')],
  ],
  'modbus-sensor': [
    ['late', 'every answer, by 0.2 ms', 'ms(2)', 'ms(2.2)'],
    ['early', 'every answer, with no turnaround', 'ms(2)', '0'],
    ['silent', 'instead of an exception', 'if (request.address === ADDRESS)', "if (request.address === ADDRESS && packet !== 'EXCEPTION')"],
    ['wrong value', 'a negative setting is taken as unsigned', 'words.map(signed)', 'words'],
    ['wrong value', 'the alarm comes at the threshold, not past it', 'measured() > settings[0]', 'measured() >= settings[0]'],
    ['bad CRC', 'of an exception, with its bytes swapped', MODBUS_REPLY, `fields.function === 0x83 ? ${bytes('018302f1c0')} : ${MODBUS_REPLY}`],
  ],
  modem: [
    ['late', 'every answer', 'COMMAND_TIME = ms(5)', 'COMMAND_TIME = ms(25)'],
    ['early', 'each ring', 'seconds(3)', 'ms(2990)'],
    ['silent', 'about the caller', "say('CALLER', { number: RING_BACK, kind: NATIONAL_NUMBER });", ''],
    ['wrong value', 'a signal before there is a network', '-79 : -113', '-79 : -79'],
    ['skipped counter', 'one ring too few', 'rings++ ===', '++rings ==='],
  ],
  gnss: [
    ['late', 'the first fix', 'seconds(28)', 'seconds(31)'],
    ['early', 'each report', 'clock.every(seconds(1)', 'clock.every(ms(999)'],
    ['wrong value', 'the longitude is west', "east: 'E'", "east: 'W'"],
    ['stuck counter', 'the time of day', 'timeOfDay(clock.now)', 'timeOfDay(0)'],
    ['bad CRC', 'of sentences with no fix', NO_FIX, String.raw`port.write('$GNGGA,000001.00,,,,,0,00,,,M,,M,,*00\r\n')`],
    ['bad CRC', 'of a refusal', UBX_REPLY, `possible ? ${UBX_REPLY} : ${bytes('b5620500020006080000')}`],
  ],
  'power-supply': [
    ['late', 'each reading', 'ms(20)', 'ms(50)'],
    ['silent', 'about an unknown command', "fail(-113, 'Undefined header')", '{}'],
    ['wrong value', 'the newest error comes first', 'errors.shift()', 'errors.pop()'],
    ['wrong value', 'the output cannot be turned off', "command.state === 'ON'", 'true'],
  ],
  bootloader: [
    ['early', 'it gives up a prompt too soon', 'MOST_PROMPTS = 10', 'MOST_PROMPTS = 9'],
    ['wrong value', 'a repeated block is stored twice', "% 256) return answer('ACK');", "% 256) return blocks.push(data), answer('ACK');"],
    ['stuck counter', 'block numbers do not wrap', '(blocks.length + 1) % 256', 'Math.min(blocks.length + 1, 255)', WRAP],
    ['silent', 'about a damaged block', "port.onBadFrame(() => answer('NAK'));", ''],
  ],
  scheduling: [
    ['late', 'the periodic task, by 1 µs', 'setPeriodicTiming(ms(500), ms(110))', 'setPeriodicTiming(ms(500), ms(110) + 1)'],
    ['early', 'one slot of the schedule', '[0, 100, 350]', '[0, 100, 349]'],
    ['silent', 'the poll stops after its first refusal', 'if (received.size === 0) event.reset();', ''],
  ],
  cordet: [
    ['late', 'the first command, by a cycle', 'cycle === 10', 'cycle === 11'],
    ['silent', 'Slave 1 routes nothing', 'reroute: (dest) => dest,', ''],
    ['wrong value', 'the temperature in a report', CORDET_LOAD, CORDET_LOAD.replace('[celsius]', '[limit]')],
    ['skipped counter', 'Master counts for both slaves at once', "counterScope: 'stream'", "counterScope: 'application'"],
  ],
};
