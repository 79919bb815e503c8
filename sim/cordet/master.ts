// Commands both slaves to a fixed plan. It has one wire, to Slave 1.
import { defineDevice } from 'hilbench';
import { Connection } from 'hilbench/streams';
import { createApplication, DISABLE, ENABLE, IDS, runApplication, SET_LIMIT, TOO_HOT } from './demo.js';

const LIMIT_CELSIUS = 50;

export default defineDevice((context) => {
  const app = createApplication('Master');
  const wire = new Connection(app, context.ports['master-slave1']);
  runApplication(context, {
    app,
    peers: { Slave1: wire, Slave2: wire },
    firstCycleAt: 1.25,
    reports: [
      {
        type: TOO_HOT.type,
        subType: TOO_HOT.subType,
        update: ({ src, parameters }) => context.log(`Application ${src} is at ${parameters[0]} °C`),
      },
    ],
    logic(cycle, outgoing) {
      if (cycle === 10) outgoing.load(SET_LIMIT, { dest: IDS.Slave1, parameters: [LIMIT_CELSIUS] });
      if (cycle === 11) outgoing.load(SET_LIMIT, { dest: IDS.Slave2, parameters: [LIMIT_CELSIUS] });
      if (cycle % 12 === 0) outgoing.load(ENABLE, { dest: IDS.Slave1 });
      if (cycle % 15 === 0) outgoing.load(ENABLE, { dest: IDS.Slave2 });
      if (cycle % 18 === 0) outgoing.load(DISABLE, { dest: IDS.Slave1 });
      if (cycle % 60 === 0) outgoing.load(DISABLE, { dest: IDS.Slave2 });
    },
  });
});
