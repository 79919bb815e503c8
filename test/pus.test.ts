import { expect, test } from 'vitest';
import { hilbench, readJson, scratch } from './cli.testkit.js';

test('verification goes by the request id, and says what came instead', async () => {
  // sourceId tells the model what to do: which reports to send, as digits, and 9 for another request's id.
  const model = `import { defineDevice } from 'hilbench';
    export default defineDevice(({ port }) => port.onPacket(({ fields, content }) => {
      let requestId = Buffer.from(content).readUInt32BE();
      for (const digit of String(fields.sourceId)) {
        if (digit === '9') requestId++;
        else if (digit !== '0') port.send('TM(1,' + digit + ')', digit % 2 ? { requestId } : { requestId, failureCode: 5 });
      }
    }));`;
  const cases = [
    [137, 'is accepted, started and completed', undefined],
    [1356, 'fails progress with failureCode = 5', undefined],
    [917, 'is accepted', /TM\(1,1\) of TC\(17,1\) \(request id 0x1801c000\).*was about another request/s],
    [197, 'is accepted and completed', /completion report.*None came/s],
    [71, 'is accepted and completed', /was out of order/],
    [14, 'is completed', /Instead, at .* came TM\(1,4\).*failureCode = 5/],
    [18, 'fails start', /Instead, .* came TM\(1,8\)/],
    [12, 'fails acceptance', /Instead, .* came TM\(1,1\)/],
    [2, 'fails acceptance with failureCode = 6', /but with failureCode = 5/],
    ['0, ack = 1', 'is completed', /do not ask for this report/],
    [1, 'is accepted within 1 s\nAnd the telecommand is accepted', /already claimed/],
    [1, 'is accepted within 1 s\nAnd TC(17,3) is accepted', /No TC\(17,3\) is among/],
  ];
  const scenarios = cases.map(
    ([reports, check]) =>
      `Scenario: ${reports}\nWhen I send TC(17,1) with sourceId = ${reports}\nThen TC(17,1) ${check} within 1 s`,
  );
  const folder = scratch({
    'bench.yaml': 'devices: { obc: { protocol: pus, line: 9600, model: obc.ts } }',
    'obc.ts': model,
    'features/test.feature': `Feature: Verification\n${scenarios.join('\n')}`,
  });
  await hilbench(folder, 'run');
  expect(readJson(folder, 'reports/summary.json').scenarios).toMatchObject(
    cases.map(([, , cause]) =>
      cause ? { status: 'failed', message: expect.stringMatching(cause) } : { status: 'passed' },
    ),
  );
});

test('verification also works on a dictionary that does not name the request id', async () => {
  const fields = `<ParameterRefEntry parameterRef="apid"><LocationInContainerInBits><FixedValue>5</FixedValue></LocationInContainerInBits></ParameterRefEntry>`;
  const folder = scratch({
    'mission.xml': `<SpaceSystem name="Mission">
      <TelemetryMetaData>
        <ParameterTypeSet><IntegerParameterType name="u11"><IntegerDataEncoding sizeInBits="11"/></IntegerParameterType></ParameterTypeSet>
        <ParameterSet><Parameter name="apid" parameterTypeRef="u11"/></ParameterSet>
        <ContainerSet><SequenceContainer name="REPORT"><EntryList>${fields}</EntryList></SequenceContainer></ContainerSet>
      </TelemetryMetaData>
      <CommandMetaData><MetaCommandSet><MetaCommand name="PING"><CommandContainer name="PING"><EntryList>
        <FixedValueEntry binaryValue="1801c0000000"/><FixedValueEntry binaryValue="2f11010000"/>
      </EntryList></CommandContainer></MetaCommand></MetaCommandSet></CommandMetaData></SpaceSystem>`,
    'bench.yaml': 'devices: { obc: { protocol: mission.xml, model: obc.ts } }',
    'obc.ts': `export default ({ port }) => port.on('PING', () => port.write(Buffer.from('0801c000000b20010100000000ff1801c000', 'hex')));`,
    'features/test.feature': `Feature: Verification\nScenario: Only the first is answered${'\nWhen I send PING\nThen PING is accepted within 1 s'.repeat(2)}`,
  });
  const { output } = await hilbench(folder, 'run');
  expect(output).toMatch(/test\.feature:6: .*request id 0x1801c001.*about another request/s);
});
