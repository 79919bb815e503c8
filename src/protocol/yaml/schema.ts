// The shape of a protocol file. Which keys go with which type of field or framing is checked where they are read.

import * as z from 'zod';
import { PUS_WIDTHS } from '../builtin/pus.js';
import { FRAMINGS } from './framings.js';
import { advise, CHECKSUM_KEYS, fieldAdvice, FILE_KEYS, framingAdvice, LENGTH_KEYS, packetAdvice } from './hints.js';

/** Words the refusal of an unknown key, given the mapping's own keys and what was written. */
const guided = (advice: (key: string, keys: string[], spec: Record<string, unknown>) => string) => ({
  error: (issue: z.core.$ZodRawIssue): string | undefined =>
    issue.code === 'unrecognized_keys'
      ? `Unknown key "${issue.keys[0]}". ${advice(issue.keys[0], Object.keys((issue.inst as z.ZodObject).shape), issue.input ?? {})}`
      : undefined,
});
/** Words the refusal of a value of the wrong kind. In a union, the first choice speaks for all. */
const mustBe = (what: string) => ({ error: `It must be ${what}.` });

const whole = z.int().min(0);
/** Past 2^53 the YAML reader gives a bigint, which JSON Schema has no word for. */
const wide = z.preprocess(
  (value) => (typeof value === 'bigint' ? String(value) : value),
  z.union([z.number(), z.string()]),
);
const scalar = z.union([wide, z.boolean()]);
const hex = z.string(mustBe('hex in quotes, as in "0D 0A"'));
const endian = z.enum(['big', 'little']);
const bitOrder = z.enum(['msb', 'lsb']);
const direction = z.enum(['toDevice', 'fromDevice'], mustBe('toDevice or fromDevice. Leave it out for both'));
const duration = z.string(mustBe('a time with its unit, as in 5 ms'));
const counts = z
  .enum(['rest', 'fields', 'packet', 'frame'])
  .describe(
    'What a length counts: the rest of the packet after it (the default), the fields after the header, the whole packet, or the frame with its marker and checksum.',
  );

const when = z
  .record(
    z.string(),
    z.union([
      scalar,
      z.array(scalar).min(1),
      z.strictObject({ min: wide.optional(), max: wide.optional(), not: scalar.optional() }),
    ]),
    mustBe('fields and their values, as in { id: 1 }'),
  )
  .describe('Field values: one, a list of them, or a range by min, max and not.');

const size = z.union([
  whole,
  z.string().describe('An earlier field, a type such as u8 for a length prefix, or "rest".'),
  z.strictObject({
    field: z.string().describe('An earlier field.'),
    times: z.number().optional().describe('What the field is multiplied by.'),
    plus: z.number().optional().describe('What is then added.'),
  }),
]);

const byte = whole.max(255);

const algorithm = {
  type: z.string().optional().describe('A name from the catalogue.'),
  width: whole.min(1).max(64).optional().describe('The bits of a CRC that is given by its parameters.'),
  poly: wide.optional(),
  init: wide.optional(),
  reflectIn: z.boolean().optional(),
  reflectOut: z.boolean().optional().describe('Otherwise as reflectIn.'),
  xorOut: wide.optional().describe('What the result is XORed with.'),
};

const fieldMapping = z.strictObject(
  {
    type: z
      .string()
      .optional()
      .describe(
        'u1 to u64, i2 to i64, f16, f32, f64, bool, bytes, string, cuc or cds. In a line: int, hex, float, bool, word, text, quoted or bytes.',
      ),
    get fields(): z.ZodOptional<z.ZodRecord<z.ZodString, z.ZodUnion<readonly [z.ZodString, typeof fieldMapping]>>> {
      return fields.optional().describe('Makes it a group of these fields.');
    },
    description: z.string().optional(),
    default: z.unknown().optional().describe('What is sent when a step gives no value. Otherwise zero.'),
    value: scalar.optional().describe('The value that it always has.'),
    reserved: z.boolean().optional().describe('Padding, which is sent as zero and never shown.'),
    when: when.optional(),
    count: z
      .union([size, z.array(size).min(1)])
      .optional()
      .describe('Makes it an array of this many. A list gives several dimensions.'),
    size: size.optional().describe('The bytes of a bytes or string field. Otherwise the rest of the packet.'),
    bits: whole.min(1).max(64).optional().describe('The bits of a bool. Otherwise 8.'),
    endian: endian.optional(),
    bitOrder: bitOrder.optional(),
    encoding: z
      .enum(
        ['onesComplement', 'signMagnitude', 'bcd'],
        mustBe('onesComplement, signMagnitude or bcd. A string has a "charset"'),
      )
      .optional()
      .describe('An unusual way to write an integer.'),
    enum: z
      .union([z.record(z.string(), wide), z.array(z.string())])
      .optional()
      .describe('Labels and their values, or a list of labels.'),
    scale: z.number().optional().describe('value = raw × scale + offset'),
    offset: z.number().optional().describe('value = raw × scale + offset'),
    polynomial: z.array(z.number()).min(1).optional().describe('Coefficients, from the constant upwards.'),
    points: z
      .array(z.tuple([z.number(), z.number()]))
      .min(2)
      .optional()
      .describe('[raw, value] pairs, joined by straight lines.'),
    min: wide.optional().describe('The least value that may be sent.'),
    max: wide.optional().describe('The greatest value that may be sent.'),
    unit: z.string().optional(),
    role: z
      .enum(['sequence', 'length', 'checksum'])
      .optional()
      .describe('Has the sender fill it in, and the receiver check it.'),
    per: z
      .union([z.string(), z.array(z.string())])
      .optional()
      .describe('Keeps one sequence counter for each value of these fields.'),
    start: whole.optional().describe('The first count.'),
    counts: counts.optional(),
    times: whole.min(1).optional().describe('Bytes counted = value × times + plus'),
    plus: z.int().optional().describe('Bytes counted = value × times + plus'),
    algorithm: z
      .union([z.string(), z.strictObject(algorithm)])
      .optional()
      .describe('The checksum of a field with that role.'),
    from: whole.optional().describe('The first byte that it covers.'),
    toEnd: z.boolean().optional().describe('Whether it covers the packet to its end, with itself taken as zero.'),
    terminator: hex.optional().describe('The bytes that end a string.'),
    charset: z.enum(['utf-8', 'latin1', 'utf-16le', 'utf-16be']).optional(),
    coarse: whole.min(1).max(7).optional().describe('CUC: bytes of seconds. Otherwise 4.'),
    fine: whole.max(10).optional().describe('CUC: bytes of fraction. Otherwise 2.'),
    days: z.literal([2, 3]).optional().describe('CDS: bytes of days. Otherwise 2.'),
    subMilliseconds: z
      .literal([0, 2, 4])
      .optional()
      .describe('CDS: bytes of microseconds (2) or picoseconds (4). Otherwise none.'),
    pField: z.boolean().optional().describe('Whether the time code begins with its P-field.'),
    epoch: z.string().optional().describe('The date from which it counts. Otherwise 1958-01-01.'),
    width: whole
      .min(1)
      .max(100)
      .optional()
      .describe('In a line: its exact number of characters, or of digits before the point.'),
    decimals: whole.max(100).optional().describe('In a line: the digits that are sent after the point.'),
    optional: z.boolean().optional().describe('In a line: it may be empty.'),
  },
  guided(fieldAdvice),
);
const field = z.union([
  z.string(mustBe('a type such as u8, or a mapping such as { type: u8, count: 4 }')),
  fieldMapping,
]);
const fields = z.record(z.string(), field, mustBe('names and their types, as in { x: u8, y: u16 }'));

const lengthMapping = z.strictObject(
  {
    type: z.string().describe('u8, u16, u24 or u32.'),
    offset: whole.optional().describe('How many bytes of the packet come before it.'),
    endian: endian.optional(),
    counts: counts.optional(),
    times: whole.min(1).optional().describe('Bytes counted = value × times + plus'),
    plus: z.int().optional().describe('Bytes counted = value × times + plus'),
  },
  guided((key, keys) => advise(key, keys, LENGTH_KEYS)),
);

const framingMapping = z.strictObject(
  {
    type: z.string().optional().meta({ examples: FRAMINGS }),
    module: z.string().optional().describe('A framer of your own, in place of a type.'),
    options: z.unknown().optional().describe("What the module's default export is called with."),
    maxLength: whole
      .min(1)
      .max(16 * 1024 * 1024)
      .optional()
      .describe('The most bytes of packet and checksum in a frame.'),
    bytes: hex.optional().describe('The delimiter, or the sync marker.'),
    start: hex.optional().describe('With a delimiter, the bytes that begin each frame.'),
    escape: hex.optional().describe('With a delimiter, the byte that is put before a marker in the data.'),
    xor: byte.optional().describe('What an escaped byte is XORed with. Otherwise it is left as it is.'),
    checksumLast: z.boolean().optional().describe('Whether the checksum follows the delimiter.'),
    size: z
      .union([whole.min(1), z.literal('packet')])
      .optional()
      .describe('The bytes of packet and checksum in every frame, or "packet" if each packet has its own size.'),
    length: z
      .union([
        z.string(mustBe('the type of a length field, such as u8. Frames of one length have a "size"')),
        lengthMapping,
      ])
      .optional()
      .describe('A length that the framing adds. Otherwise the header field with that role.'),
    trailer: hex.optional().describe('With a sync marker, the bytes that end each frame.'),
    skip: whole.max(1024).optional().describe('Bytes before each frame that are dropped.'),
    timeout: duration.optional().describe('A frame that stops for this long is given up.'),
    gap: duration.optional().describe('The silence that ends a frame. Otherwise 3.5 characters.'),
    leadingEnd: z.boolean().optional().describe('SLIP: whether a frame also begins with C0.'),
    port: whole.max(15).optional().describe('KISS: the port.'),
    command: whole.max(15).optional().describe('KISS: the command. Otherwise 0, for data.'),
  },
  guided(framingAdvice),
);

const checksumMapping = z.strictObject(
  {
    ...algorithm,
    module: z.string().optional().describe('A checksum of your own.'),
    size: whole.min(1).max(32).optional().describe("The bytes of the module's result."),
    endian: endian.optional(),
    from: z
      .int(mustBe('the number of the first byte that it covers, counting from 0'))
      .min(0)
      .optional()
      .describe('The first byte that it covers.'),
    includeSync: z.boolean().optional().describe('Whether it covers the sync marker too.'),
    extra: z
      .union([byte, z.strictObject({ offset: whole, values: z.record(z.string(), byte) })])
      .optional()
      .describe('A further byte that it covers last, or one for each value of the byte at an offset in the packet.'),
  },
  guided((key, keys) => advise(key, keys, CHECKSUM_KEYS)),
);

const side = {
  framing: z
    .union([z.string(mustBe('a name such as cobs, or a mapping')).meta({ examples: FRAMINGS }), framingMapping])
    .optional()
    .describe('How frames are marked in the byte stream.'),
  checksum: z
    .union([z.string(mustBe('a name such as crc-16/modbus or none, or a mapping')), checksumMapping])
    .optional()
    .describe('The checksum after each packet, such as crc-16/ccitt-false, or none.'),
  header: fields.optional().describe('The fields with which every packet begins.'),
};

const packetMapping = z.strictObject(
  {
    description: z.string().optional(),
    direction: direction.optional().describe('Otherwise both.'),
    aliases: z.array(z.string()).optional().describe('Other names for it.'),
    extends: z.string().optional().describe('The packet whose fields come before its own.'),
    abstract: z.boolean().optional().describe('Only a base for other packets.'),
    when: when.optional(),
    defaults: z.record(z.string(), z.unknown()).optional().describe('Its own defaults for inherited fields.'),
    allowLonger: z.boolean().optional().describe('Whether bytes may follow its last field.'),
    ignore: z.boolean().optional().describe('Fill, which is passed over.'),
    line: z.string().optional().describe('Makes it a line of text, with each field as {name}.'),
    fields: fields.optional(),
  },
  guided(packetAdvice),
);

const widths = Object.fromEntries(
  Object.entries(PUS_WIDTHS).map(([name, bits]) => [name, whole.max(64).optional().describe(`Otherwise ${bits}.`)]),
);

export const protocolFileSchema = z.strictObject(
  {
    description: z.string().optional(),
    extends: z
      .string()
      .optional()
      .describe('A built-in protocol (lines, raw, ccsds, pus, cordet, modbus-rtu), or a YAML, XTCE or CSV file.'),
    pus: z
      .strictObject({
        apid: whole
          .max(2046)
          .optional()
          .describe('What packets are sent with, unless they give their own. Otherwise 1.'),
        time: field.optional().describe('The time in telemetry, as a field, or none. Otherwise CUC with 4 + 2 bytes.'),
        widths: z.strictObject(widths).optional().describe('The bits of the fields that each mission sizes.'),
        superCommutation: z
          .boolean()
          .optional()
          .describe('Whether housekeeping structures end with super-commutated groups.'),
      })
      .optional()
      .describe('Settings for "extends: pus".'),
    cordet: z
      .strictObject({
        layout: z.enum(['demo', 'v1.2.0']).optional(),
        counters: z
          .enum(['stream', 'group'])
          .optional()
          .describe('Whether a sender counts for each destination or each group.'),
      })
      .optional()
      .describe('Settings for "extends: cordet".'),
    ...side,
    toDevice: z.strictObject(side).optional().describe('What differs on the way to the device.'),
    fromDevice: z.strictObject(side).optional().describe('What differs on the way from the device.'),
    endian: endian.optional().describe('The byte order of fields, and of the checksum unless that names its own.'),
    bitOrder: bitOrder.optional().describe('From which end of a byte its bit fields are listed.'),
    lineEnd: z
      .string()
      .optional()
      .meta({ examples: ['LF', 'CR', 'CRLF'] })
      .describe('What ends a line that is sent.'),
    echo: z.boolean().optional().describe('Whether the device repeats what it is sent, which is then hidden.'),
    defaults: z
      .record(z.string(), z.unknown())
      .optional()
      .describe('Defaults for the fields that all packets inherit.'),
    packets: z.record(z.string(), packetMapping.nullable()).optional(),
  },
  guided((key, keys) => advise(key, keys, FILE_KEYS)),
);

export type ProtocolFile = z.infer<typeof protocolFileSchema>;
export type PacketSpec = z.infer<typeof packetMapping>;
export type FieldSpec = z.infer<typeof fieldMapping>;
export type FieldSpecs = z.infer<typeof fields>;
export type SizeSpec = z.infer<typeof size>;
export type WhenSpec = z.infer<typeof when>;
export type FramingSpec = z.infer<typeof framingMapping>;
export type ChecksumSpec = z.infer<typeof checksumMapping>;
export type LengthSpec = Pick<z.infer<typeof lengthMapping>, 'counts' | 'times' | 'plus'>;
