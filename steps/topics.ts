import type { Topic } from '../src/bench/cucumber/step.js';
import captures from './captures.js';
import counters from './counters.js';
import devices from './devices.js';
import faults from './faults.js';
import guards from './guards.js';
import invariants from './invariants.js';
import lab from './lab.js';
import machines from './machines.js';
import pus from './pus.js';
import receiving from './receiving.js';
import seededFaults from './seeded-faults.js';
import sending from './sending.js';
import streams from './streams.js';
import tasks from './tasks.js';
import text from './text.js';
import values from './values.js';

/** Every built-in step, in the order of the manual. */
export const topics: Topic[] = [
  sending,
  receiving,
  text,
  values,
  counters,
  devices,
  faults,
  seededFaults,
  invariants,
  lab,
  captures,
  pus,
  machines,
  guards,
  tasks,
  streams,
];
