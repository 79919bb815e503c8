// Scenarios against a peer on a real socket, and their replay once the peer is gone.
import { once } from 'node:events';
import { cpSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { PUPPET, scenario } from './cases.testkit.js';
import { hilbench, readJson, scratch, startHilbench } from './cli.testkit.js';

const A = (seq, n) => Buffer.of(3, 1, seq, n, (4 + seq + n) % 256);

function benchWith(...scenarios) {
  const folder = scratch();
  cpSync(PUPPET, folder, { recursive: true });
  const write = (...list) =>
    writeFileSync(
      join(folder, 'a.feature'),
      `@device:instant\nFeature: F\n${list.map((steps, index) => scenario(`S${index}`, steps)).join('')}`,
    );
  write(...scenarios);
  const run = async (out, ...flags) => {
    await hilbench(folder, 'run', 'a.feature', '--out', out, ...flags);
    return readJson(folder, out, 'summary.json').scenarios;
  };
  return { folder, write, run };
}

/** A board that calls `react(socket, n)` for each packet A that it gets. */
async function board(react, greet = () => {}) {
  const server = createServer({ noDelay: true }, (socket) => {
    socket
      .on('error', () => {})
      .on('data', (data) => {
        for (let at = 0; at < data.length; at += 5) react(socket, data[at + 3]);
      });
    greet(socket);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close());
  return ['--attach', `instant=tcp://127.0.0.1:${server.address().port}`];
}

const statuses = (scenarios) => scenarios.map(({ status }) => status);

test('a link stays open across scenarios, and a frame that straddles two is dropped uncounted', async () => {
  let connections = 0;
  const attach = await board(
    (socket, n) =>
      socket.write(
        n === 1 ? Buffer.concat([A(1, 1), A(2, 9).subarray(0, 2)]) : Buffer.concat([A(2, 9).subarray(2), A(3, 2)]),
      ),
    (socket) => socket.write(A(connections++, 7)),
  );
  const { run } = benchWith(
    'I receive A with n = 7 within 20 s; I send A with n = 1; I receive A with n = 1 within 20 s',
    'I never receive A with n = 9; I send A with n = 2; I receive A with n = 2 within 20 s; the link has seen no bad frames',
    'I reset the device',
  );
  const results = await run('lab', ...attach);
  expect(statuses(results), JSON.stringify(results)).toEqual(['passed', 'passed', 'failed']);
  expect(results[2].message).toMatch(/reset/);
  expect(connections).toBe(1);
});

test('a replay gives the same verdicts and messages, for a late answer and a lost link too', async () => {
  let seq = 0;
  const attach = await board((socket, n) =>
    n === 3 ? socket.destroy() : setTimeout(() => socket.write(A(seq++, n)), n === 2 ? 300 : 0),
  );
  const { run } = benchWith(
    'I keep sending A with n = 1 every 20 ms; I wait 100 ms; I send A with n = 4; I receive A with n = 4 within 20 s; I stop sending A; I wait 200 ms; the sequence counter has no gaps',
    'I send A with n = 2; I receive A with n = 2 within 10 ms',
    'I send A with n = 3; I receive nothing for 20 s',
  );
  const recorded = await run('lab', ...attach);
  expect(statuses(recorded)).toEqual(['passed', 'failed', 'failed']);
  expect(recorded[2].message).toMatch(/The link to instant was lost at/);
  expect(await run('again', '--replay', 'lab')).toEqual(recorded);
});

test('a stall of the host is named in the failure that it could explain', async () => {
  const attach = await board((socket) => stall(socket));
  const { folder, run } = benchWith('I send A; I receive A within 50 ms');
  const { child, done } = startHilbench(folder, 'run', 'a.feature', ...attach);
  const stall = (socket) => {
    child.kill('SIGSTOP');
    setTimeout(() => socket.write(A(0, 0)), 20);
    setTimeout(() => child.kill('SIGCONT'), 400);
  };
  expect((await done).stdout).toMatch(/late: A .*\n.*This computer itself lagged by/);
  expect(await run('again', '--replay', 'reports')).toEqual(readJson(folder, 'reports/summary.json').scenarios);
});

test('background sends replay through a stall of the host', async () => {
  const attach = await board(() => stall.next());
  const { folder, run } = benchWith('I keep sending A every 20 ms; I wait 600 ms');
  const { child, done } = startHilbench(folder, 'run', 'a.feature', ...attach);
  const stall = (function* () {
    yield;
    child.kill('SIGSTOP');
    setTimeout(() => child.kill('SIGCONT'), 200);
  })();
  expect((await done).status).toBe(0);
  expect(statuses(await run('again', '--replay', 'reports'))).toEqual(['passed']);
});

test('input that waited through a stall meets an outage as it does in the replay', async () => {
  const attach = await board((socket) => stall(socket));
  const { folder, run } = benchWith(
    'the link goes down after 450 ms for 1 h; I keep sending B every 100 ms; I receive no A for 700 ms',
  );
  const { child, done } = startHilbench(folder, 'run', 'a.feature', ...attach);
  let stall = (socket) => {
    stall = () => {};
    child.kill('SIGSTOP');
    setTimeout(() => socket.write(A(0, 0)), 20);
    setTimeout(() => child.kill('SIGCONT'), 500);
  };
  const { status, stdout } = await done;
  expect(status, stdout).toBe(0);
  expect(statuses(await run('again', '--replay', 'reports'))).toEqual(['passed']);
});

test('a replay judges an edited scenario, as far as the recording goes', async () => {
  const recordedSteps =
    'I send SAY with times = 2, after = 10, every = 10; I wait 50 ms; I send SAY with n = 5; I receive A within 0 ms';
  const { folder, write, run } = benchWith(...Array(6).fill(recordedSteps));
  await run('lab');
  write(
    'I send SAY with times = 2, after = 10, every = 10; I receive A at 10 ms, 20 ms; I send SAY with n = 5; I receive A with n = 5 within 0 ms',
    recordedSteps.replace('n = 5', 'n = 6'),
    `${recordedSteps}; I receive no B for 1 s`,
    recordedSteps.replace('wait 50 ms', 'receive no B for 60 ms'),
    'I send SAY with times = 2, after = 10, every = 10',
    recordedSteps,
    'I wait 1 s',
  );
  const cut = join(folder, 'lab', readJson(folder, 'lab/summary.json').scenarios[5].trace);
  truncateSync(cut, readFileSync(cut, 'latin1').lastIndexOf('"type":"rx"'));
  writeFileSync(join(folder, 'puppet.ts'), 'not needed any more');

  const [passed, ...failed] = await run('again', '--replay', 'lab');
  expect(passed.status, passed.message).toBe('passed');
  expect(failed.map(({ message }) => message)).toEqual(
    [
      /sends SAY .*n = 6.* it has a send of SAY .*n = 5.*\n.*at byte 4/,
      /recording ends at 50 ms/,
      /goes on with a send of SAY/,
      /which this run did not make/,
      /was cut short at 50 ms/,
      /no record of a scenario named "S6"/,
    ].map((pattern) => expect.stringMatching(pattern)),
  );
});

test('a replay decodes afresh', async () => {
  const { folder, write, run } = benchWith('I send SAY with n = 5; I receive A with n = 3 within 1 ms');
  expect(statuses(await run('lab'))).toEqual(['failed']);
  write('I send SAY with n = 5; I receive A with n = 2.5 within 1 ms');
  const protocol = join(folder, 'protocol.yaml');
  writeFileSync(protocol, readFileSync(protocol, 'utf8').replace('{ n: u8 }', '{ n: { type: u8, scale: 0.5 } }'));
  expect(statuses(await run('again', '--replay', 'lab'))).toEqual(['passed']);
});

test('a replay refuses background and delayed sends that are not as recorded', async () => {
  const repeating = 'I keep sending SAY every 100 ms; I wait 250 ms';
  const asking = 'I send SAY; I receive A within 1 s; I wait 1 s';
  const { write, run } = benchWith('I receive no A for 1 s', repeating, asking);
  await run('lab');
  write(
    'I keep sending SAY every 100 ms; I receive no A for 1 s',
    repeating.replace('100', '50'),
    `the link delays packets to the device by 2 ms; ${asking}`,
  );
  const reasons = ['has no more sends', 'at 50 ms, but the recording has', 'at 2 ms, but the recording has'];
  expect((await run('again', '--replay', 'lab')).map(({ message }) => message)).toEqual(
    reasons.map((text) => expect.stringContaining(text)),
  );
});
