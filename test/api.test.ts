// What is exported is kept for ever, so a change to this list is a decision.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { readJson, ROOT } from './cli.testkit.js';

const API = {
  hilbench: `BenchWorld Clock CustomChecksum CustomFramer DeviceContext DeviceHandle DeviceModel
    Expectation Fields Micros Packet Port Random Received SimClock Timer Value WallClock Wanted
    days defineDevice hours minutes ms seconds us`,
  'hilbench/steps': `BenchWorld`,
  'hilbench/machines': `Behaviour ConfigurationError FINAL FlowModel INITIAL MachineModel NamesOfMachine
    NamesOfProcedure NodeModel Observer Problem Procedure ProcedureModel StateMachine StateModel
    TransitionEvent TransitionModel checkMachine checkProcedure createMachine createProcedure
    defineMachine defineProcedure`,
  'hilbench/tasking': `Barrier Channel DoubleBuffer EventOptions Fifo FifoItem FifoReader Input InputOptions
    RtContainer RtContainerOptions ScheduleEntry Scheduler SchedulerOptions Signal SingleBuffer
    Statistics Task TaskOptions TaskRun TimedEvent`,
  'hilbench/streams': `Application ApplicationOptions ClientSocket CommandKind CommandOutcome Component Connection
    ErrorCode ErrorReport Hooks InCommand InLink InLoader InManager InStream OutItem OutKind
    OutLink OutManager OutStream Packet PacketFields ReportKind SUCCESS ServerSocket`,
  'hilbench/sockets': `AcceptOptions Address BindOptions CONNECT_RETRY_INTERVAL CONNECT_TIMEOUT ConnectOptions
    DEFAULT_PORT DELAY_BETWEEN_SOCKET_RETRIES Datagram MAX_NUM_PORT_ADDRESSES MSG_TYPE_FAILED
    Network PORT_BIND_RETRY_INTERVAL PORT_BIND_RETRY_LIMIT PortRange RealNetwork Server Socket
    SocketError SocketFailure TCP_TIMEOUT_TIME TransferOptions UDP_TIMEOUT_TIME UdpSocket
    VirtualNetwork VirtualNetworkOptions WaitOptions connect createServer createUdpSocket`,
  'hilbench/serialport': `Simulation simulate`,
  'hilbench/editor': `Bindings loadMachine loadProcedure`,
};

const manifest = readJson(ROOT, 'package.json');
const { paths } = readJson(ROOT, 'tsconfig.json').compilerOptions;

test('the package exports these names, and no others', () => {
  const modules = Object.entries(manifest.exports).filter(([, file]) => file.endsWith('.js'));
  const sources = modules.map(([path, file]) => [`hilbench${path.slice(1)}`, file.replace(/dist\/(.*)\.js/, '$1.ts')]);
  expect(paths).toEqual(Object.fromEntries(sources.map(([name, file]) => [name, [file]])));

  const options = { module: ts.ModuleKind.NodeNext, noLib: true, types: [] };
  const program = ts.createProgram(
    sources.map(([, file]) => join(ROOT, file)),
    options,
  );
  const checker = program.getTypeChecker();
  for (const [name, file] of sources) {
    const symbols = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(join(ROOT, file))));
    expect(symbols.map((symbol) => symbol.name).sort(), name).toEqual(API[name].split(/\s+/).sort());
  }
  expect(Object.keys(API)).toEqual(Object.keys(paths));
});

/** What each source file imports at run time, which leaves out types. */
async function importGraph() {
  const entryPoints = ['src', 'steps', 'sim']
    .flatMap((folder) => readdirSync(join(ROOT, folder), { recursive: true }).map((file) => join(folder, file)))
    .filter((file) => /(?<!\.test|\.testkit|\.d)\.tsx?$/.test(file) && !file.includes('fixtures'));
  const { metafile } = await build({
    stdin: { contents: entryPoints.map((file) => `import './${file}';`).join('\n'), resolveDir: ROOT },
    absWorkingDir: ROOT,
    outdir: 'unwritten',
    write: false,
    bundle: true,
    packages: 'external',
    format: 'esm',
    metafile: true,
  });
  return new Map(Object.entries(metafile.inputs).map(([file, { imports }]) => [file, imports]));
}

test('no imports form a cycle', async () => {
  const graph = await importGraph();
  const cycles = [];
  const seen = new Set();
  const visit = (file, trail) => {
    if (trail.includes(file)) cycles.push([...trail.slice(trail.indexOf(file)), file].join(' → '));
    if (seen.has(file)) return;
    seen.add(file);
    for (const { path, external } of graph.get(file)) if (!external) visit(path, [...trail, file]);
  };
  visit('<stdin>', []);
  expect(seen).toContain('src/time/sim-clock.ts');
  expect(cycles).toEqual([]);
});

test('what runs in Node imports the declared dependencies, and no others', async () => {
  // Some are loaded only when they are needed, through a require that esbuild does not follow.
  const required = (file) => readFileSync(join(ROOT, file), 'utf8').matchAll(/Require(?:\([\w.]+\))?\('([^']+)'\)/g);
  const imported = [...(await importGraph())]
    .filter(([file]) => file.endsWith('.ts') && !file.includes('/page/'))
    .flatMap(([file, imports]) => [
      ...imports.filter(({ external }) => external).map(({ path }) => path),
      ...[...required(file)].map(([, path]) => path),
    ])
    .filter((path) => !/^(node:|\.|<)/.test(path))
    .map((path) => /^(@[^/]+\/)?[^/]+/.exec(path)[0]);
  // Only users' steps import chai.
  expect([...new Set([...imported, 'chai'])].sort()).toEqual(
    Object.keys(manifest.dependencies).filter((name) => !name.startsWith('@types/')),
  );
});

test('the lockfile names no registry', () => {
  const { packages } = readJson(ROOT, 'package-lock.json');
  expect(Object.keys(packages).filter((name) => packages[name].resolved)).toEqual([]);
  expect(packages[''].dependencies).toEqual(manifest.dependencies);
});
