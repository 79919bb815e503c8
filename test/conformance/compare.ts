import assert from 'node:assert/strict';

/** Compares what one command of a case's script did with what was recorded. A missing key equals undefined. */
export function compare(actual, { script, expect }, index) {
  const where = `command ${index + 1}, ${JSON.stringify(script[index])}`;
  for (const key of Object.keys({ ...actual, ...expect[index] })) {
    const [got, wanted] = [actual[key], expect[index][key]];
    assert.deepEqual(got, wanted, `${where}: ${key} is ${JSON.stringify(got)}, not ${JSON.stringify(wanted)}`);
  }
}
