// A thermostat: it answers pings, reports twice a second, and raises an alarm if it cannot reach its set point.
import { defineDevice, minutes, ms, type Timer } from 'hilbench';

const STEP_CELSIUS = 0.5;
const HOTTEST_CELSIUS = 80;

export default defineDevice(({ clock, port }) => {
  let celsius = 20;
  let setPoint = 20;
  let watchdog: Timer | undefined;

  port.on('PING', ({ token }) => clock.after(ms(5), () => port.send('PONG', { token })));

  port.on<{ celsius: number }>('HEAT', (command) => {
    setPoint = command.celsius;
    watchdog?.cancel();
    watchdog = clock.after(minutes(10), () => {
      if (celsius < setPoint) port.send('ALARM', { uptime: clock.now });
    });
  });

  function control(): void {
    if (celsius < setPoint) celsius = Math.min(celsius + STEP_CELSIUS, setPoint, HOTTEST_CELSIUS);
    port.send('STATUS', { celsius, mode: celsius < setPoint ? 'HEATING' : 'IDLE' });
  }
  clock.every(ms(500), control, { offset: ms(110) });
});
