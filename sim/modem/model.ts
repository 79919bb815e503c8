// A cellular modem that takes AT commands. A call to the network's ring-back number is returned after it ends.
import { defineDevice, ms, seconds, type Fields, type Timer } from 'hilbench';

const BOOT_TIME = ms(50);
const SEARCH_TIME = ms(800);
const COMMAND_TIME = ms(5);
const CONNECT_TIME = ms(300);
const RING_PERIOD = seconds(3);
const MOST_RINGS = 5;
const RING_BACK = '5550100';
const NATIONAL_NUMBER = 129;

export default defineDevice(({ clock, port }) => {
  let echo = true;
  let reporting = false;
  let status = 'SEARCHING';
  let dialled: string | undefined;
  let ringing: Timer | undefined;

  function say(packet: string, fields?: Fields): void {
    port.write('\r\n');
    port.send(packet, fields);
  }

  /** `run` gives the final result, which is OK unless it says otherwise. */
  function command(packet: string, run: (fields: Fields) => string | void, time = COMMAND_TIME): void {
    port.on(packet, (fields) => clock.after(time, () => say(run(fields) ?? 'OK')));
  }

  function stopRinging(): void {
    ringing?.cancel();
    ringing = undefined;
  }

  function ring(): void {
    let rings = 0;
    ringing = clock.every(RING_PERIOD, () => {
      if (rings++ === MOST_RINGS) {
        stopRinging();
        return say('NO_CARRIER');
      }
      say('RING');
      say('CALLER', { number: RING_BACK, kind: NATIONAL_NUMBER });
    });
  }

  clock.after(BOOT_TIME, () => say('READY'));
  clock.after(SEARCH_TIME, () => {
    status = 'HOME';
    if (reporting) say('NETWORK_CHANGED', { status });
  });

  port.onBytes((bytes) => echo && port.write(bytes));
  port.onBadFrame(() => clock.after(COMMAND_TIME, () => say('ERROR')));

  command('AT', () => {});
  command('SET_ECHO', ({ enabled }) => void (echo = enabled === true));
  command('REPORT_NETWORK', ({ enabled }) => void (reporting = enabled === true));
  command('GET_NETWORK', () => say('NETWORK', { reporting, status }));
  command('GET_SIGNAL', () => say('SIGNAL', { rssi: status === 'HOME' ? -79 : -113, errorRate: 0 }));
  command('ANSWER', () => (ringing ? stopRinging() : 'NO_CARRIER'));
  command('DIAL', ({ number }) => (status === 'HOME' ? void (dialled = String(number)) : 'NO_CARRIER'), CONNECT_TIME);
  command('HANG_UP', () => {
    stopRinging();
    if (dialled === RING_BACK) ring();
    dialled = undefined;
  });
});
