import { expect, test } from 'vitest';
import { joinScenarios } from './causes.js';
import { symptomOf } from './symptom.js';

const SILENCE = 'Expected PONG from board within 5 ms.';
const crash = (line) => `At 3 ms the firmware of board exited with status 1.\n  SUMMARY: overflow main.c:${line}`;
const fault = (kind, unit) => ({ kind, unit, nth: 1, route: 'to the device' });

test.each([
  ['one symptom and one kind of fault', [SILENCE, fault('drop', 'byte')], [SILENCE, fault('drop', 'byte')], 1],
  ['one symptom and two kinds', [SILENCE, fault('drop', 'PING')], [SILENCE, fault('reorder', 'PING')], 2],
  ['one crash, whatever its faults', [crash(4), fault('drop', 'PING')], [crash(4), fault('reorder', 'PING')], 1],
  ['two crashes from one fault', [crash(4), fault('drop', 'PING')], [crash(9), fault('drop', 'PING')], 2],
])('scenarios with %s', (_, first, second, count) => {
  const causes = [first, second].map(([cause, only], scenario) => ({
    scenario,
    symptom: symptomOf(cause),
    faults: [only],
    sightings: [{ scenario }],
  }));
  const joined = joinScenarios(causes);
  expect([joined.length, joined.flatMap(({ sightings }) => sightings).length]).toEqual([count, 2]);
});
