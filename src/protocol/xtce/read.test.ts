import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parseHex, toHex } from '../../support/bytes.js';
import { UserError } from '../../support/errors.js';
import { receive } from '../protocol.testkit.js';
import {
  child,
  dynamic,
  entries,
  equals,
  fixed,
  inspect,
  load,
  read,
  single,
  system,
  uint,
  withFile,
} from './xtce.testkit.js';

const mission = readFileSync(new URL('fixtures/mission.xml', import.meta.url), 'utf8');
const container = (name, attributes, ...names) =>
  `<SequenceContainer name="${name}" ${attributes}>${entries(...names)}</SequenceContainer>`;
const entry = (name, inner) => `<ParameterRefEntry parameterRef="${name}">${inner}</ParameterRefEntry>`;
const part = (name, inner = '') => `<ContainerRefEntry containerRef="${name}">${inner}</ContainerRefEntry>`;
const place = (from, bits) =>
  `<LocationInContainerInBits referenceLocation="${from}">${fixed(bits)}</LocationInContainerInBits>`;
const bytes = (containers, more = {}) => system({ parameters: { a: 'u8', b: 'u8', c: 'u8' }, containers, ...more });
const crc = `<ErrorDetectCorrect><CRC width="16"><Polynomial>1021</Polynomial><InitRemainder>FFFF</InitRemainder></CRC></ErrorDetectCorrect>`;

describe('containers', () => {
  const tree = (attributes) =>
    bytes(
      container('Root', attributes, 'a') +
        child('Low', 'Root', equals('a', 5, 'comparisonOperator="&lt;"'), 'b') +
        child('Deep', 'Low', `<ComparisonList>${equals('a', 1)}${equals('b', 2)}</ComparisonList>`, 'c'),
    );

  test('the deepest one whose criteria hold is the packet', () => {
    expect(['010203', '010303', '090203'].map((hex) => inspect(tree(''), hex).name)).toEqual(['Deep', 'Low', 'Root']);
    expect(inspect(tree('abstract="true"'), '090203').problem).toMatch(/a = 9/);
  });

  test('one with no criteria does not hide those after it', () => {
    const xml = bytes(
      container('Root', 'abstract="1"', 'a') +
        child('Any', 'Root', '', 'b') +
        child('One', 'Root', equals('a', 1), 'c'),
    );
    expect(['0100', '0200'].map((hex) => inspect(xml, hex).name)).toEqual(['One', 'Any']);
  });

  test('each packet may have an abstract root of its own', () => {
    const xml = bytes(
      container('One_Base', 'abstract="1"', 'a', 'b') +
        child('One', 'One_Base', equals('a', 1)) +
        container('Two_Base', 'abstract="1"', 'a', 'c') +
        child('Two', 'Two_Base', equals('a', 2)),
    );
    expect(['0100', '0200'].map((hex) => inspect(xml, hex).name)).toEqual(['One', 'Two']);
    expect(inspect(xml, '0300').problem).toBe('unknown packet: a = 3');
  });

  test('a command with a value that does not fit is the only packet out of use', () => {
    const more = `<CommandMetaData><MetaCommandSet><MetaCommand name="GO">
      <ArgumentList><Argument name="n" argumentTypeRef="u8" initialValue="300"/></ArgumentList>
      <CommandContainer name="GO">${entries('<ArgumentRefEntry argumentRef="n"/>')}</CommandContainer>
    </MetaCommand></MetaCommandSet></CommandMetaData>`;
    const xml = bytes(container('P', '', 'a'), { more });
    expect(inspect(xml, '01').name).toBe('P');
    expect(() => load(xml).packetName('GO', 'toDevice')).toThrow(/test.xml:\d+: GO.n: 300 does not fit/);
  });

  test('a raw comparison goes by the number, though a label reads the same', () => {
    const types = `<EnumeratedParameterType name="Gain"><IntegerDataEncoding/><EnumerationList>
      <Enumeration value="0" label="1"/><Enumeration value="1" label="2"/></EnumerationList></EnumeratedParameterType>`;
    const containers =
      container('Root', '', 'gain') +
      child('Raw', 'Root', equals('gain', 1, 'useCalibratedValue="false"')) +
      child('Label', 'Root', equals('gain', 1));
    const xml = system({ types, parameters: { gain: 'Gain' }, containers });
    expect(['00', '01'].map((hex) => inspect(xml, hex).name)).toEqual(['Label', 'Raw']);
  });

  test('criteria may be a boolean expression', () => {
    const is = (name, value) =>
      `<Condition><ParameterInstanceRef parameterRef="${name}"/><ComparisonOperator>==</ComparisonOperator><Value>${value}</Value></Condition>`;
    const either = `<BooleanExpression><ORedConditions>${is('a', 9)}<ANDedConditions>${is('a', 1)}${is('b', 2)}</ANDedConditions></ORedConditions></BooleanExpression>`;
    const xml = bytes(container('Root', '', 'a', 'b') + child('Hit', 'Root', either));
    expect(['0900', '0102', '0103'].map((hex) => inspect(xml, hex).name)).toEqual(['Hit', 'Hit', 'Root']);
  });

  test('criteria compare calibrated values unless they say otherwise', () => {
    const types = uint(
      'Double',
      8,
      '<DefaultCalibrator><PolynomialCalibrator><Term exponent="1" coefficient="2"/></PolynomialCalibrator></DefaultCalibrator>',
    );
    const containers =
      container('Root', '', 'a') +
      child('Value', 'Root', equals('a', 4)) +
      child('Raw', 'Root', equals('a', 4, 'useCalibratedValue="false"'));
    const xml = system({ types, parameters: { a: 'Double' }, containers });
    expect(['02', '04'].map((hex) => inspect(xml, hex).name)).toEqual(['Value', 'Raw']);
  });

  test.each([
    ['a part', ['a', part('Part')], '010203', { a: 1, b: 2, c: 3 }],
    ['a name twice', ['a', 'a'], '0102', { a: 2 }],
    ['a gap', ['a', entry('b', place('previousEntry', 8))], '010203', { a: 1, b: 3 }],
    ['a step back', ['a', 'b', entry('c', place('containerStart', 4))], '1234', { a: 0x12, b: 0x34, c: 0x23 }],
    ['the end', ['a', entry('b', place('containerEnd', 0))], '01020304', { a: 1, b: 4 }],
    ['a repeat', [entry('a', `<RepeatEntry><Count>${fixed(2)}</Count></RepeatEntry>`)], '0102', { a: [1, 2] }],
    [
      'a repeated part',
      [part('Part', `<RepeatEntry><Count>${fixed(2)}</Count></RepeatEntry>`)],
      '01020304',
      {
        Part: [
          { b: 1, c: 2 },
          { b: 3, c: 4 },
        ],
      },
    ],
    [
      'a condition that holds',
      ['a', entry('b', `<IncludeCondition>${equals('a', 1)}</IncludeCondition>`), 'c'],
      '010203',
      { a: 1, b: 2, c: 3 },
    ],
    [
      'a condition that does not',
      ['a', part('Part', `<IncludeCondition>${equals('a', 1)}</IncludeCondition>`)],
      '02',
      { a: 2 },
    ],
  ])('entries: %s', (_, names, hex, fields) => {
    const isUsed = names.join().includes('"Part"');
    const xml = bytes(container('Part', `abstract="${!isUsed}"`, 'b', 'c') + container('P', '', ...names));
    expect(inspect(xml, hex).fields).toEqual(fields);
  });

  test('references cross systems, and a name that is taken grows by its system', () => {
    const battery = (name) => system({ name, parameters: { Volts: '/Test/u8' } });
    const xml = bytes(container('P', '', './a', 'One/Volts', '/Test/One/../Two/Volts'), {
      more: battery('One') + battery('Two'),
    });
    expect(inspect(xml, '010203').fields).toEqual({ a: 1, Volts: 2, 'Two.Volts': 3 });
  });

  test('what one packet needs and hilbench lacks stops that packet alone', () => {
    const xml = bytes(
      container('Root', 'abstract="true"', 'a') +
        child('Odd', 'Root', equals('a', 1), '<StreamSegmentEntry/>') +
        child('Plain', 'Root', equals('a', 2), 'b'),
    );
    const cause = /test\.xml:3: <StreamSegmentEntry> in <EntryList> is not supported/;
    expect(inspect(xml, '0205').fields.b).toBe(5);
    expect(inspect(xml, '0105').problem).toMatch(cause);
    expect(() => load(xml).packetName('Odd', 'fromDevice')).toThrow(cause);
  });

  test('criteria that cannot be followed do not let a packet pass for its base', () => {
    const xml = bytes(container('Root', '', 'a') + child('Odd', 'Root', '<CustomAlgorithm/>', 'b'));
    expect(inspect(xml, '0105').problem).toMatch(/<CustomAlgorithm> in <RestrictionCriteria>/);
  });

  test('a declared CRC is filled in and checked', () => {
    const onParameter = system({
      types: uint('Crc', 16, crc),
      parameters: { a: 'u8', check: 'Crc' },
      containers: container('P', '', 'a', 'check'),
    });
    const onContainer = bytes(
      `<SequenceContainer name="P"><BinaryEncoding>${crc}</BinaryEncoding>${entries('a')}</SequenceContainer>`,
    );
    for (const xml of [onParameter, onContainer]) {
      expect(toHex(load(xml).encoder('fromDevice').encode('P', { a: 0x41 }))).toBe('41b915');
      expect(inspect(xml, '41b916').problem).toMatch(/checksum/i);
    }
  });
});

describe('space packets', () => {
  test('telemetry is counted by APID, and fill is passed over', () => {
    const protocol = load(mission);
    const packet = protocol.inspect('fromDevice', parseHex('0064 c005 0002 00e0 01'));
    expect(packet).toMatchObject({ name: 'POWER', fields: { Bus: 28, Lamp: 'ON' }, raw: { Bus: 224, Lamp: 1 } });
    expect(protocol.count(packet)).toEqual({ key: '100', value: 5, modulus: 16384 });
    expect(protocol.decode('fromDevice', parseHex('07ff c000 0000 55'))).toBeUndefined();
  });

  test('commands get their count, length and CRC', () => {
    const protocol = load(mission);
    const encoder = protocol.encoder('toDevice');
    const send = (name, fields) => toHex(encoder.encode(protocol.packetName(name, 'toDevice'), fields));
    expect(send('SET_LAMP', { Lit: 'ON' })).toBe('1065c0000004010132207e');
    expect(send('LOG')).toBe('1065c001000002');
    expect(send('LOG', { APID: 7 })).toBe('1007c000000002');
    expect(() => send('SET_LAMP', { Level: 101 })).toThrow(/100/);
    expect(protocol.decode('toDevice', parseHex('1065c0000004010132207e')).fields).toMatchObject({
      Lit: true,
      Level: 50,
    });
  });

  test('a cFS command gets the checksum of its secondary header', () => {
    const checksum = '<x:FixedValueEntry name="Checksum" binaryValue="00" sizeInBits="8"/>';
    const protocol = load(mission.replace('<x:ArgumentRefEntry argumentRef="Opcode"/>', `$&${checksum}`));
    const encoder = protocol.encoder('toDevice');
    expect(toHex(encoder.encode('LOG'))).toBe('1065c00000010249');
    expect(toHex(encoder.encode('LOG', { Checksum: 0 }))).toBe('1065c00100010200');
    expect(protocol.decode('toDevice', parseHex('1065c00000010248')).problem).toMatch(/bad checksum/);
  });

  test('a header written as whole words is filled in all the same', () => {
    const words = '<x:FixedValueEntry binaryValue="1865C0000000"/><x:ArgumentRefEntry argumentRef="Opcode"/>';
    const protocol = load(mission.replace(/<x:FixedValueEntry binaryValue="02".*?"Opcode"\/>/s, words));
    const encoder = protocol.encoder('toDevice');
    encoder.encode('SET_LAMP');
    const second = encoder.encode('SET_LAMP');
    expect(toHex(second)).toMatch(/^1865c0010004/);
    expect(protocol.count(protocol.decode('toDevice', second))).toMatchObject({ key: '101', value: 1 });
  });

  test('so is a header of three arguments', () => {
    const names = ['Stream', 'Sequence', 'Size'];
    const xml = mission
      .replace(
        '<x:ArgumentList>',
        `$&${names.map((name, index) => `<x:Argument name="${name}" argumentTypeRef="u16" initialValue="${[0x1865, 0xc000, 9][index]}"/>`).join('')}`,
      )
      .replace(
        /<x:FixedValueEntry binaryValue="02".*?sizeInBits="16"\/>/s,
        names.map((name) => `<x:ArgumentRefEntry argumentRef="${name}"/>`).join(''),
      );
    const protocol = load(xml);
    const encoder = protocol.encoder('toDevice');
    const sent = [{}, { Stream: 0x1866 }, {}].map((fields) => encoder.encode('SET_LAMP', fields));
    expect(sent.map((content) => toHex(content).slice(0, 12))).toEqual([
      '1865c0000004',
      '1866c0000004',
      '1865c0010004',
    ]);
    expect(protocol.count(protocol.decode('toDevice', sent[2]))).toMatchObject({ key: '101', value: 1 });
  });

  test('a header of which only the APID is declared still has a count and a length', () => {
    const root = container('Root', 'abstract="true"', entry('id', place('containerStart', 5)));
    const xml = system({
      parameters: { id: 'u11', a: 'u8' },
      containers: root + child('P', 'Root', equals('id', 3), entry('a', place('containerStart', 48)), 'a'),
    });
    expect(inspect(xml, '0003 c009 0001 0506').fields).toEqual({ id: 3, seq: 9, length: 1, a: 6 });
    expect(toHex(load(xml).encoder('fromDevice').encode('P', { a: 6 }))).toBe('0003000000010606');
  });

  test('other packets are framed by their size, if that is fixed', () => {
    expect(read(single(uint('T', 12))).wire.fromDevice.framing).toEqual({ type: 'fixed', size: 3 });
    const two = bytes(container('Root', '', 'a') + child('Long', 'Root', equals('a', 1), 'b'));
    expect(receive(load(two), '02 0105 03').map(({ name }) => name)).toEqual(['Root', 'Long', 'Root']);
    const counted = entry('b', `<RepeatEntry><Count>${dynamic('a')}</Count></RepeatEntry>`);
    expect(read(bytes(container('P', '', 'a', counted))).wire.fromDevice.framing).toEqual({ type: 'raw' });
  });
});

describe('bad files', () => {
  const manyLabels = `<EnumeratedParameterType name="T40"><IntegerDataEncoding/><EnumerationList>${'<Enumeration value="1" label="A"/>'.repeat(500)}</EnumerationList></EnumeratedParameterType>`;
  const doubling = Array.from(
    { length: 40 },
    (_, n) => `<AggregateParameterType name="${n ? `T${n}` : 'T'}"><MemberList>
    <Member name="a" typeRef="T${n + 1}"/><Member name="b" typeRef="T${n + 1}"/></MemberList></AggregateParameterType>`,
  );

  test.each([
    ['<html/>', /:1: this is not XTCE/],
    ['<SpaceSystem>\n<Header>\n</SpaceSystem>', /:3: this is not well-formed XML/],
    [single(''), /:\d+: there is no parameter type "T"/],
    [bytes(container('P', '', 'a') + child('Q', 'Lost', '')), /:\d+: there is no container "Lost"/],
    ['<SpaceSystem name="Empty"/>', /defines no packet/],
    [mission.replace('value="100"', 'value="9999"'), /test\.xml:\d+: .*9999/],
    [single(uint('T', 8) + '\n' + uint('T', 16)), /:3: the parameter type "T" is already defined, on line 2/],
    [single(uint('T', 'eight')), /:2: sizeInBits must be a number/],
    [single('<IntegerParameterType name="T" baseType="T"/>'), /defined in terms of itself: T → T/],
    [bytes(child('A', 'B', '') + child('B', 'A', '')), /A → B → A/],
    [bytes(container('P', '', part('A')) + container('A', '', part('A'))), /A → A/],
    [bytes('', { more: '\n<xi:include href="other.xml"/>' }), /:4: <include> in <SpaceSystem> is not supported/],
    ['<a>'.repeat(101) + '<a/>' + '</a>'.repeat(101), /nested deeper than the limit of 100/],
    ['<a>'.repeat(100_000), /nested deeper than the limit of 100/],
    ['<a/>'.repeat(2_000_001), /more elements than the limit of 2,000,000/],
    [single(doubling.join('') + manyLabels), /expands past the limit/],
  ])('are refused with the cause: %#', (xml, cause) => {
    expect(() => read(xml)).toThrow(cause);
  });

  test.each([
    [mission.replace('"Volts"/>', '"Vlots"/>'), /:\d+: there is no parameter type "Vlots"\. Did you mean "Volts"\?/],
    [mission.replace('Id/APID', 'Id/API'), /"Id" has no member "API"/],
    [mission.replace('argumentName="Opcode"', 'argumentName="OpCode"'), /Did you mean "Opcode"/],
    [mission.replace('metaCommandRef="', '$&No'), /:\d+: there is no command "No/],
  ])('a reference that leads nowhere stops only the packets that need it: %#', (xml, cause) => {
    const stopped = read(xml).containers.filter(({ unsupported }) => unsupported);
    expect(stopped.map(({ unsupported }) => unsupported)).toEqual([expect.stringMatching(cause)]);
  });

  test('an entity is never fetched', () => {
    withFile('name.txt', 'POWER', (path) => {
      const xml = mission
        .replace('<x:SpaceSystem', `<!DOCTYPE x [<!ENTITY e SYSTEM "file://${path}">]>$&`)
        .replace('>V<', '>&e;<');
      expect(() => read(xml)).toThrow(/:\d+: .*never expanded/);
    });
  });

  test('however a file is damaged, it loads or is refused as a mistake', () => {
    const words = mission.split('"');
    const index = fc.nat(words.length / 2 - 1.5).map((pair) => 2 * pair + 1);
    const odd = fc.constantFrom('', '-1', '0', '1e99', '65', '1.5', '__proto__', '../..', 'true', '99999999999');
    const lines = mission.split('\n');
    const byWord = fc
      .array(
        fc.tuple(
          index,
          fc.oneof(
            odd,
            index.map((at) => words[at]),
          ),
        ),
        { minLength: 1, maxLength: 2 },
      )
      .map((edits) => edits.reduce((all, [at, word]) => all.with(at, word), words).join('"'));
    const byLine = fc
      .tuple(fc.nat(lines.length - 1), fc.nat(lines.length - 1))
      .map(([to, from]) => lines.with(to, lines[from]).join('\n'));
    const outcomes = new Set();
    fc.assert(
      fc.property(fc.oneof(byWord, byLine), fc.uint8Array({ maxLength: 20 }), (xml, content) => {
        try {
          load(xml).inspect('fromDevice', content);
          outcomes.add('loaded');
        } catch (error) {
          if (!(error instanceof UserError)) throw error;
          expect(error.message).toMatch(/test\.xml:\d+: /);
          outcomes.add('refused');
        }
      }),
      { seed: 1, numRuns: 500 },
    );
    expect(outcomes.size).toBe(2);
  });
});
