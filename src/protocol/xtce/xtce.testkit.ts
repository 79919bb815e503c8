// Small XTCE documents for tests, and a way to try them.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseHex } from '../../support/bytes.js';
import { compileProtocol } from '../compile.js';
import { readXtce } from './read.js';

/** Gives `use` the path of a file with this name and content. */
export function withFile(name, content, use) {
  const folder = mkdtempSync(join(tmpdir(), 'hilbench-'));
  try {
    writeFileSync(join(folder, name), content);
    return use(join(folder, name));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export const read = (xml) => withFile('test.xml', xml, readXtce);
/** Through JSON, as a trace stores it. */
export const load = (xml) => compileProtocol(JSON.parse(JSON.stringify(read(xml))));
export const inspect = (xml, hex) => load(xml).inspect('fromDevice', parseHex(hex));

export const uint = (name, bits, inner = '') =>
  `<IntegerParameterType name="${name}"><IntegerDataEncoding sizeInBits="${bits}">${inner}</IntegerDataEncoding></IntegerParameterType>`;
export const entries = (...names) =>
  `<EntryList>${names.map((name) => (name.startsWith('<') ? name : `<ParameterRefEntry parameterRef="${name}"/>`)).join('\n')}</EntryList>`;
export const fixed = (value) => `<FixedValue>${value}</FixedValue>`;
export const dynamic = (name, adjustment = '') =>
  `<DynamicValue><ParameterInstanceRef parameterRef="${name}"/><LinearAdjustment ${adjustment}/></DynamicValue>`;
export const equals = (name, value, more = '') => `<Comparison parameterRef="${name}" value="${value}" ${more}/>`;
export const child = (name, base, criteria, ...names) => `<SequenceContainer name="${name}">${entries(...names)}
  <BaseContainer containerRef="${base}"><RestrictionCriteria>${criteria}</RestrictionCriteria></BaseContainer></SequenceContainer>`;

/** `parameters` maps names to types, of which u1 to u32 need no definition. */
export function system({ name = 'Test', types = '', parameters = {}, containers = '', more = '' }) {
  const sizes = [1, 2, 3, 4, 8, 11, 14, 16, 32].map((bits) => uint(`u${bits}`, bits)).join('');
  const list = Object.entries(parameters).map(([key, type]) => `<Parameter name="${key}" parameterTypeRef="${type}"/>`);
  return `<SpaceSystem name="${name}"><TelemetryMetaData><ParameterTypeSet>${sizes}
${types}</ParameterTypeSet><ParameterSet>${list.join('')}</ParameterSet>
<ContainerSet>${containers}</ContainerSet></TelemetryMetaData>${more}</SpaceSystem>`;
}

/** One packet, P: a byte `n`, then `x`, whose type is T, on line 2. */
export const single = (types) =>
  system({
    types,
    parameters: { n: 'u8', x: 'T' },
    containers: `<SequenceContainer name="P">${entries('n', 'x')}</SequenceContainer>`,
  });
