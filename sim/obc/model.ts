// A small PUS on-board computer: verification (1), housekeeping (3), events (5), modes (8) and the test service (17).
import { defineDevice, hours, ms } from 'hilbench';
import { Application } from 'hilbench/streams';
import { Scheduler } from 'hilbench/tasking';
import { u16 } from './bytes.js';
import { Downlink } from './downlink.js';
import { Events } from './events.js';
import { housekeeping } from './housekeeping.js';
import { Modes } from './modes.js';
import { Uplink, type Command } from './uplink.js';

const COMMAND_LOSS_TIMEOUT = hours(72);

export default defineDevice(({ clock, port, storage, expose }) => {
  const scheduler = new Scheduler(clock, { policy: 'priority' });
  const application = new Application({ id: 2, poolSize: 64, packetSize: 128 });
  const downlink = new Downlink(application, clock, port);
  const events = new Events(downlink);
  const modes = new Modes(scheduler, () => {
    events.raise('MODE_CHANGED', [modes.code]);
    uplink.wake();
  });

  const system = (): number[] => [modes.code, ...u16(uplink.accepted), ...u16(uplink.rejected)];
  const power = (): number[] => (modes.payloadIsOn ? [2765, 1250] : [2810, 0]).flatMap(u16);
  const areYouAlive: Command = {
    service: 17,
    subtype: 1,
    accepts: (data) => data.length === 0,
    start: () => downlink.send(17, 2),
  };
  const uplink: Uplink = new Uplink(application, scheduler, port, downlink, [
    ...housekeeping(scheduler, downlink, [
      { id: 1, name: 'system report', interval: ms(500), enabled: true, sample: system },
      { id: 2, name: 'power report', interval: ms(200), enabled: false, sample: power },
    ]),
    ...events.commands,
    modes.command,
    areYouAlive,
  ]);
  port.onBadFrame(() => events.raise('BAD_UPLINK'));

  // With no word from the ground for this long, the spacecraft makes itself safe.
  const silence = scheduler.event('command loss').trigger(COMMAND_LOSS_TIMEOUT);
  scheduler.task('contact', {
    inputs: [uplink.contact],
    priority: 3,
    run: () => silence.trigger(COMMAND_LOSS_TIMEOUT),
  });
  scheduler.task('safing', {
    inputs: [silence],
    priority: 3,
    run() {
      events.raise('COMMAND_LOSS');
      modes.send('Safe');
    },
  });

  const boots = Number(storage.get('boots') ?? 0) + 1;
  storage.set('boots', boots);
  application.configure();
  expose({ mode: modes.machine, scheduler });
  scheduler.start();
  events.raise('BOOTED', u16(boots));
});
