// Monitors its temperature, and passes on the packets between Master and Slave 2.
import { defineDevice } from 'hilbench';
import { Connection } from 'hilbench/streams';
import { createApplication, runApplication } from './demo.js';
import { monitorTemperature } from './monitor.js';

export default defineDevice((context) => {
  const app = createApplication('Slave1');
  runApplication(context, {
    app,
    peers: {
      Master: new Connection(app, context.ports['master-slave1'], 'wireToMaster'),
      Slave2: new Connection(app, context.ports['slave1-slave2'], 'wireToSlave2'),
    },
    reroute: (dest) => dest,
    // It leaves the other two some time to connect.
    firstCycleAt: 5,
    ...monitorTemperature({ celsius: 90, everyCycles: 10 }),
  });
});
