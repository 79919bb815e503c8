import { describe, expect, test } from 'vitest';
import { dynamic, equals, fixed, inspect, load, read, single, uint } from './xtce.testkit.js';

const integer = (attributes, inner = '') =>
  `<IntegerParameterType name="T"><IntegerDataEncoding ${attributes}>${inner}</IntegerDataEncoding></IntegerParameterType>`;
const float = (attributes) => `<FloatParameterType name="T"><FloatDataEncoding ${attributes}/></FloatParameterType>`;
const calibrated = (calibrator) => uint('T', 8, `<DefaultCalibrator>${calibrator}</DefaultCalibrator>`);
const line = (slope) => `<PolynomialCalibrator><Term exponent="1" coefficient="${slope}"/></PolynomialCalibrator>`;
const spline = (attributes) =>
  calibrated(
    `<SplineCalibrator ${attributes}><SplinePoint raw="20" calibrated="5"/><SplinePoint raw="10" calibrated="1"/></SplineCalibrator>`,
  );
const formula = (text) =>
  calibrated(
    `<MathOperationCalibrator>${text
      .split(' ')
      .map((word) =>
        word === 'x'
          ? '<ThisParameterOperand/>'
          : /\d/.test(word)
            ? `<ValueOperand>${word}</ValueOperand>`
            : `<Operator>${word}</Operator>`,
      )
      .join('')}</MathOperationCalibrator>`,
  );
const string = (inner, attributes = '') =>
  `<StringParameterType name="T"><StringDataEncoding ${attributes}>${inner}</StringDataEncoding></StringParameterType>`;
const tagged = string(`<SizeInBits><Fixed>${fixed(48)}</Fixed><LeadingSize/></SizeInBits>`);
const binary = (size, more = '') =>
  `<BinaryParameterType name="T"><BinaryDataEncoding><SizeInBits>${size}</SizeInBits>${more}</BinaryDataEncoding></BinaryParameterType>`;
const dimension = (last) =>
  `<Dimension><StartingIndex>${fixed(0)}</StartingIndex><EndingIndex>${last}</EndingIndex></Dimension>`;
const array = (dimensions, of = 'u8', name = 'T') =>
  `<ArrayParameterType name="${name}" arrayTypeRef="${of}"><DimensionList>${dimensions}</DimensionList></ArrayParameterType>`;
const labels = `<EnumeratedParameterType name="T"><IntegerDataEncoding/><EnumerationList>
  <Enumeration value="1" label="LOW"/><Enumeration value="256" label="TOO_WIDE"/><Enumeration value="2" maxValue="9" label="HIGH"/></EnumerationList></EnumeratedParameterType>`;
const contexts = (otherwise) =>
  uint(
    'T',
    8,
    `${otherwise}<ContextCalibratorList>
  <ContextCalibrator><ContextMatch>${equals('n', 3, 'comparisonOperator="&gt;"')}</ContextMatch><Calibrator>${line(100)}</Calibrator></ContextCalibrator>
  <ContextCalibrator><ContextMatch>${equals('n', 2, 'comparisonOperator="&gt;="')}</ContextMatch><Calibrator>${line(10)}</Calibrator></ContextCalibrator>
  </ContextCalibratorList>`,
  );
const lookup = binary(`<DiscreteLookupList><DiscreteLookup value="8">${equals('n', 1)}</DiscreteLookup>
  <DiscreteLookup value="16">${equals('n', 2)}</DiscreteLookup></DiscreteLookupList>`);

test('a string of fixed size is sent with its leading size, which must fit it', () => {
  const send = (x) => load(single(tagged)).encoder('fromDevice').encode('P', { x });
  expect([...send('hi')]).toEqual([0, 0, 2, 0x68, 0x69, 0, 0]);
  expect(() => send('hello')).toThrow('at most 6');
  expect(inspect(single(tagged), '00000568697878').problem).toMatch('given as 5, but it has room for 4 bytes');
});

describe('after the byte 02, a value of each type is read to its last bit', () => {
  test.each([
    ['default integer', integer(''), 'ff', 255],
    ["two's complement", integer('encoding="twosComplement"'), 'fe', -2],
    ['the older spelling', integer('encoding="twosCompliment"'), 'fe', -2],
    ["ones' complement", integer('encoding="onesComplement"'), 'fe', -1],
    ['sign and magnitude', integer('encoding="signMagnitude"'), '83', -3],
    ['packed BCD', integer('encoding="packedBCD" sizeInBits="16"'), '1234', 1234],
    ['64 bits', integer('sizeInBits="64"'), '0020000000000001', 9007199254740993n],
    ['an integer too wide to be one', integer('sizeInBits="72"'), '01'.repeat(9), new Uint8Array(9).fill(1)],
    ['little-endian', integer('sizeInBits="16" byteOrder="leastSignificantByteFirst"'), '3412', 0x1234],
    [
      'a byte order beside the encoding',
      `<IntegerParameterType name="T"><IntegerDataEncoding sizeInBits="16"/>
      <ByteOrderList><Byte byteSignificance="0"/><Byte byteSignificance="1"/></ByteOrderList></IntegerParameterType>`,
      '3412',
      0x1234,
    ],
    ['a leading size in a string of fixed size', tagged, '000268697878', 'hi'],
    ['a byte order by significance', integer('sizeInBits="16" byteOrder="0,1"'), '3412', 0x1234],
    [
      'a byte order as elements',
      integer(
        'sizeInBits="16"',
        '<ByteOrderList><Byte byteSignificance="0"/><Byte byteSignificance="1"/></ByteOrderList>',
      ),
      '3412',
      0x1234,
    ],
    ['default float', float(''), '3fc00000', 1.5],
    ['little-endian double', float('sizeInBits="64" byteOrder="leastSignificantByteFirst"'), '000000000000f83f', 1.5],
    [
      'polynomial with a missing term',
      calibrated(
        '<PolynomialCalibrator><Term exponent="2" coefficient="0.5"/><Term exponent="0" coefficient="-1"/></PolynomialCalibrator>',
      ),
      '04',
      7,
    ],
    ['spline', spline(''), '0f', 3],
    ['steps', spline('order="0"'), '0f', 1],
    ['extrapolated spline', spline('extrapolate="true"'), '1e', 9],
    ['formula', formula('x 1 - 2 ^ 4 /'), '07', 9],
    ['the first context that holds', contexts(''), '07', 70],
    ['label', labels, '01', 'LOW'],
    ['label of a range', labels, '05', 'HIGH'],
    ['no label', labels, '0a', 10],
    ['boolean', '<BooleanParameterType name="T"><IntegerDataEncoding/></BooleanParameterType>', '02', true],
    [
      'time',
      '<AbsoluteTimeParameterType name="T"><Encoding scale="0.5" offset="10"><IntegerDataEncoding/></Encoding><ReferenceTime><Epoch>TAI</Epoch></ReferenceTime></AbsoluteTimeParameterType>',
      '03',
      11.5,
    ],
    ['base type', '<IntegerParameterType name="T" baseType="u16"/>', '0102', 258],
    [
      'base type, overridden',
      '<IntegerParameterType name="T" baseType="u16"><IntegerDataEncoding/></IntegerParameterType>',
      '01',
      1,
    ],
    [
      'fixed string',
      string(`<SizeInBits><Fixed>${fixed(32)}</Fixed><TerminationChar>2e</TerminationChar></SizeInBits>`),
      '68692e78',
      'hi',
    ],
    ['terminated string', string('<Variable><TerminationChar>00</TerminationChar></Variable>'), '686900', 'hi'],
    [
      'string with a leading size',
      string(
        '<Variable><DynamicValue><ParameterInstanceRef parameterRef="_yamcs_ignore"/></DynamicValue><LeadingSize/></Variable>',
      ),
      '00026869',
      'hi',
    ],
    [
      'string of dynamic size',
      string(`<Variable>${dynamic('n', 'slope="16"')}</Variable>`, 'encoding="UTF-16"'),
      '00680069',
      'hi',
    ],
    ['binary of dynamic size', binary(dynamic('n', 'slope="8" intercept="8"')), 'e200ff', Uint8Array.of(0xe2, 0, 0xff)],
    ['binary of any size', binary(fixed(-1)), '0102', Uint8Array.of(1, 2)],
    ['binary of a looked-up size', lookup, '0102', Uint8Array.of(1, 2)],
    [
      'array of two dimensions',
      array(dimension(dynamic('n', 'intercept="-1"')) + dimension(fixed(2))),
      '010203040506',
      [
        [1, 2, 3],
        [4, 5, 6],
      ],
    ],
    [
      'aggregate that holds its own count',
      `${array(dimension(dynamic('size', 'intercept="-1"')), 'u8', 'List')}<AggregateParameterType name="T"><MemberList><Member name="size" typeRef="u8"/><Member name="items" typeRef="List"/></MemberList></AggregateParameterType>`,
      '0109',
      { size: 1, items: [9] },
    ],
  ])('%s', (_, type, hex, value) => {
    expect(inspect(single(type), `02${hex}`)).toMatchObject({ fields: { x: value }, bitsLeft: 0 });
  });
});

test('where no context holds, the default calibrator does', () => {
  expect(inspect(single(contexts(`<DefaultCalibrator>${line(2)}</DefaultCalibrator>`)), '0107').fields.x).toBe(14);
  expect(inspect(single(contexts('')), '0407').fields.x).toBe(700);
});

test('alarms, notes and ranges of telemetry change nothing', () => {
  const type = `<IntegerParameterType name="T" owner="power team"><ShortDescription>Text</ShortDescription><IntegerDataEncoding changeThreshold="2"/>
    <ValidRange maxInclusive="3"/><DefaultAlarm><StaticAlarmRanges/></DefaultAlarm></IntegerParameterType>`;
  expect(inspect(single(type), '0209').fields).toEqual({ n: 2, x: 9 });
});

test.each([
  [float('encoding="MILSTD_1750A"'), 'encoding="MILSTD_1750A" on <FloatDataEncoding>'],
  [float('sizeInBits="128"'), 'sizeInBits="128"'],
  [integer('bitOrder="leastSignificantBitFirst"'), 'bitOrder="leastSignificantBitFirst"'],
  [integer('sizeInBits="32" byteOrder="2,3,0,1"'), 'the byte order 2,3,0,1'],
  [integer('sizeinbits="16"'), 'the attribute "sizeinbits" of <IntegerDataEncoding>'],
  [integer('', '<Scrambler/>'), '<Scrambler> in <IntegerDataEncoding>'],
  [integer('', '<ErrorDetectCorrect><Parity type="Even"/></ErrorDetectCorrect>'), '<Parity>'],
  [calibrated('<TableCalibrator/>'), '<TableCalibrator> in <DefaultCalibrator>'],
  [calibrated('<PolynomialCalibrator><Term exponent="-1" coefficient="1"/></PolynomialCalibrator>'), 'the exponent -1'],
  [formula('x ln'), '"ln" in <MathOperationCalibrator>'],
  [formula('1 x /'), '"/" in <MathOperationCalibrator>'],
  [binary(fixed(8), '<FromBinaryTransformAlgorithm name="a"/>'), '<FromBinaryTransformAlgorithm>'],
  [binary(dynamic('n').replace('/>', ' instance="-1"/>')), 'another packet'],
  [binary(dynamic('x')), '"x", which does not come earlier'],
  ['<IntegerParameterType name="T"/>', 'without a data encoding'],
  [
    '<FloatParameterType name="T"><StringDataEncoding><Variable><TerminationChar/></Variable></StringDataEncoding></FloatParameterType>',
    '<StringDataEncoding> in <FloatParameterType>',
  ],
])('what cannot be followed is named with its line: %#', (type, named) => {
  expect(() => read(single(type))).toThrow(/test\.xml:2: .* is not supported/);
  expect(() => read(single(type))).toThrow(named);
});
