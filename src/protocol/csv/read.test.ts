import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseHex } from '../../support/bytes.js';
import { UserError } from '../../support/errors.js';
import { compileProtocol } from '../compile.js';
import { withFile } from '../xtce/xtce.testkit.js';
import { readCsv } from './read.js';

const HEADER = 'name,data_type,bit_length\n';
const read = (text) => withFile('power.csv', text, readCsv);
const inspect = (text, data) =>
  compileProtocol(read(text)).inspect(
    'fromDevice',
    parseHex(`080b c007 ${(data.length / 2 - 1).toString(16).padStart(4, '0')} ${data}`),
  );

test('rows follow the primary header, in a packet named after the file', () => {
  const rows = 'mode,uint,3\nspare,fill,1\ntrim,int,4\nvolts,float,32\ntag,str,16';
  expect(inspect(HEADER + rows, 'af3fc000006f6b')).toMatchObject({
    name: 'power',
    fields: { apid: 11, seq: 7, mode: 5, spare: 0, trim: -1, volts: 1.5, tag: 'ok' },
  });
});

test('a row may have the name of a header field', () => {
  expect(inspect(`${HEADER}length,uint,8\napid,uint,8`, '0908').raw).toMatchObject({
    ccsds_apid: 11,
    ccsds_length: 1,
    length: 9,
    apid: 8,
  });
});

test('arrays have a fixed shape, take a count from a field, or take what is left', () => {
  const rows = 'grid,"int(2, 2)",4\nn,uint,8\nsome,uint(n),8\nrest,uint(expand),8\nlast,uint,8';
  const { fields } = inspect(HEADER + rows, '123f0109070805');
  expect(fields).toMatchObject({
    grid: [
      [1, 2],
      [3, -1],
    ],
    some: [9],
    rest: [7, 8],
    last: 5,
  });
});

test('an offset counts the primary header, and an empty one follows on', () => {
  const { fields } = inspect('bit_offset,name,data_type,bit_length\n56,b,uint,8\n,c,uint,8\n48,a,uint,8', '010203');
  expect(fields).toMatchObject({ a: 1, b: 2, c: 3 });
});

test.each([
  '\ufeffname,data_type,bit_length\r\na,uint,8\r\nb,uint,1024\r\n',
  'sep=;\nName;Data Type;Bit Length\na;UINT;8,0\nb;uint;1 024',
  'Power packet,,\n,,\n"name", "data_type", "bit_length",notes\n"a", uint, 8.0,"two\nlines"\n,,\nb,uint,"1,024"',
  Buffer.from('\ufeffname\tdata_type\tbit_length\t\na\tuint\t8\t\n\nb\tuint\t1024\t', 'utf16le'),
])('as spreadsheets save it: %#', (text) => {
  expect(read(text)).toEqual(read(`${HEADER}a,uint,8\nb,uint,1024`));
});

test.each([
  ['Title\nname,type,bit_length\na,uint,8', ':2: there is no column "data_type"'],
  [HEADER, 'there is no field'],
  [`${HEADER}a,uint,8\n\nb,unit,8`, ':4: "unit" is not a data type. Did you mean "uint"?'],
  [`${HEADER}a,uint,1.024`, ':2: bit_length must be a whole number'],
  [`${HEADER}a,float,24`, ':2: a float has 16, 32 or 64 bits'],
  [`${HEADER},uint,8`, ':2: the field has no name'],
  [`${HEADER}count,uint,8\na,uint(cuont),8`, 'Did you mean "count"?'],
  [`${HEADER}a,int(2, 2),8`, ':2: the row has more cells than the header'],
  [`${HEADER}a,"uint,8`, ':2: a quoted cell'],
  [`${HEADER}a,uint(expand),8\nb,uint(expand),8`, /power\.csv:[23]: /],
])('a mistake is located: %#', (text, cause) => {
  expect(() => read(text)).toThrow(cause);
});

test('empty rows below the table do not count towards the limit on lines', () => {
  const header = 'name,data_type,bit_length\na,uint,8\n';
  expect(inspect(header + ',,\n'.repeat(200_000), '05').fields.a).toBe(5);
  expect(() => inspect(header + 'b,uint,1\n'.repeat(100_000), '05')).toThrow('more lines than the limit of 100,000');
});

test('any table loads or is refused as a mistake', () => {
  const name = fc.constantFrom('a', 'b', 'apid', '', '__proto__', '"');
  const type = fc.constantFrom(
    'uint',
    'int',
    'float',
    'str',
    'fill',
    'uint(a)',
    'str(expand)',
    'uint(0)',
    '"int(99999,99999)"',
    'x(',
  );
  const bits = fc.constantFrom('8', '32', '3', '0', '72', '', '-1', '99999999999');
  fc.assert(
    fc.property(fc.array(fc.tuple(name, type, bits, bits), { maxLength: 3 }), (rows) => {
      try {
        const result = inspect(`name,data_type,bit_length,bit_offset\n${rows.join('\n')}`, 'ff00ff00ff00');
        expect(result.name ?? result.problem).toBeTruthy();
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
        expect(error.message).toContain('power.csv');
      }
    }),
    { seed: 1, numRuns: 500 },
  );
});
