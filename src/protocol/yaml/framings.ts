/** The framings that a file can name, each with the keys that it takes besides `type` and `maxLength`. */
const OWN_KEYS = {
  cobs: [],
  slip: ['leadingEnd'],
  kiss: ['port', 'command'],
  hdlc: [],
  delimiter: ['start', 'bytes', 'escape', 'xor', 'checksumLast'],
  lines: [],
  nmea: [],
  fixed: ['size', 'timeout'],
  length: ['length', 'skip', 'timeout'],
  sync: ['bytes', 'trailer', 'size', 'length', 'timeout'],
  silence: ['gap'],
  'modbus-rtu': ['gap'],
  raw: [],
};

export type FramingType = keyof typeof OWN_KEYS;

export const FRAMINGS = Object.keys(OWN_KEYS) as FramingType[];

export const framingNamed = (written: unknown): FramingType | undefined =>
  FRAMINGS.find((type) => type === String(written).trim().toLowerCase());

export const keysOfFraming = (type: FramingType): string[] => ['type', ...OWN_KEYS[type], 'maxLength'];
