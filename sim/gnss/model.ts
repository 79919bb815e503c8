// A GNSS receiver that stands still. It starts in NMEA, and can be switched to UBX.
import { defineDevice, ms, seconds } from 'hilbench';

const TIME_TO_FIX = seconds(28);
const SHORTEST_PERIOD = ms(100);
const PLACE = { latitude: 48.1173, longitude: 11.5166667, altitude: 545.4 };

/** NMEA writes whole degrees and minutes as one number. */
const degreesAndMinutes = (degrees: number): number => 100 * Math.trunc(degrees) + 60 * (degrees % 1);

function timeOfDay(micros: number): number {
  const second = (micros / seconds(1)) % 86_400;
  return 10_000 * Math.trunc(second / 3600) + 100 * (Math.trunc(second / 60) % 60) + (second % 60);
}

export default defineDevice(({ clock, port }) => {
  const poweredAt = clock.now;
  let binary = false;
  let epochs = clock.every(seconds(1), report);

  function report(): void {
    const fixed = clock.now - poweredAt >= TIME_TO_FIX;
    if (binary) {
      const accuracy = fixed ? 2.5 : 4_000_000;
      return port.send('NAV-POSLLH', {
        timeOfWeek: (clock.now / seconds(1)) % 604_800,
        horizontalAccuracy: accuracy,
        verticalAccuracy: accuracy,
        ...(fixed ? PLACE : {}),
      });
    }
    const time = timeOfDay(clock.now);
    if (!fixed) return port.send('GGA', { time, quality: 'NO_FIX' });
    port.send('GGA', {
      time,
      latitude: degreesAndMinutes(PLACE.latitude),
      north: 'N',
      longitude: degreesAndMinutes(PLACE.longitude),
      east: 'E',
      quality: 'FIX',
      satellites: 8,
      hdop: 0.9,
      altitude: PLACE.altitude,
    });
  }

  port.on('SET_PORT', ({ output }) => {
    binary = output === 'UBX';
    if (binary) port.use('ubx');
  });

  port.on('CFG-RATE', (command) => {
    const period = ms(Number(command.period));
    const possible = period >= SHORTEST_PERIOD;
    port.send(possible ? 'ACK-ACK' : 'ACK-NAK', { ackClass: command.class, ackId: command.id });
    if (!possible) return;
    epochs.cancel();
    epochs = clock.every(period, report);
  });
});
