// Monitors its temperature. It reaches Master through Slave 1.
import { defineDevice } from 'hilbench';
import { Connection } from 'hilbench/streams';
import { createApplication, runApplication } from './demo.js';
import { monitorTemperature } from './monitor.js';

export default defineDevice((context) => {
  const app = createApplication('Slave2');
  runApplication(context, {
    app,
    peers: { Master: new Connection(app, context.ports['slave1-slave2']) },
    firstCycleAt: 2.5,
    ...monitorTemperature({ celsius: 80, everyCycles: 5 }),
  });
});
