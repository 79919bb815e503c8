import { resolve } from 'node:path';
import type { LineSettings } from '../links/line.js';
import { loadProtocol } from '../protocol/load.js';
import type { Protocol } from '../protocol/protocol.js';
import { messageOf, suggest, UserError } from '../support/errors.js';
import type { YamlPath } from '../support/yaml-file.js';
import { ms, type Micros } from '../time/duration.js';
import { readBenchFile, type BenchFile, type DeviceSpec, type Target } from './bench-file.js';
import { loadFirmware } from './firmware.js';
import type { Program } from './host.js';
import type { Board, Lab } from './lab/lab.js';
import type { BoardSpec } from './lab/schema.js';
import { loadModel } from './model/program.js';
import { loadModule } from './modules.js';
import type { Recording } from './replay/recording.js';
import { named } from './session.js';
import type { RunSettings } from './settings.js';
import type { CableKind } from './traffic/cable.js';
import { SharedLink } from './traffic/shared-link.js';

const BUILT_IN_TARGETS = new Map<string, { cable: CableKind; tolerance: Micros }>([
  ['sim', { cable: 'virtual', tolerance: 0 }],
  ['pty', { cable: 'pty', tolerance: ms(50) }],
  ['tcp', { cable: 'tcp', tolerance: ms(50) }],
]);

const SILENT: Program = { start: () => ({ stop() {} }) };

/** A bench file on one target. It loads each protocol and program, and opens each real link, once and when first needed. */
export class Bench {
  readonly file: BenchFile;
  readonly target: Target;
  readonly tolerance: Micros;
  /** What joins the bench to a model. */
  readonly cable: CableKind;
  /** The devices that are real on this target. */
  readonly boardSpecs: ReadonlyMap<string, BoardSpec>;
  private readonly loaded = new Map<string, Promise<unknown>>();
  private readonly boards = new Map<string, Promise<{ board: Board; shared: SharedLink }>>();
  private lab: Promise<Lab> | undefined;

  private static readonly open = new Map<string, Bench>();

  /** The same bench for the same settings, whatever their seed. */
  static for(settings: RunSettings): Bench {
    const { bench, target, attach, tolerance, replay } = settings;
    const key = JSON.stringify([resolve(bench), target, attach, tolerance, replay]);
    if (!this.open.has(key)) this.open.set(key, new Bench(settings));
    return this.open.get(key)!;
  }

  /** Closes every real link. They open again if they are needed again. */
  static async closeAll(): Promise<void> {
    for (const bench of this.open.values()) {
      const { lab } = bench;
      bench.lab = undefined;
      bench.boards.clear();
      await (await lab)?.close();
    }
  }

  private constructor(private readonly settings: RunSettings) {
    const { target, attach, tolerance } = settings;
    this.file = readBenchFile(settings.bench);
    const own = new Map(Object.entries(this.file.targets));
    const builtIn = BUILT_IN_TARGETS.get(target);
    if (!builtIn && !own.has(target)) {
      throw new UserError(
        `There is no target named "${target}". ${suggest(target, [...BUILT_IN_TARGETS.keys(), ...own.keys()])}`,
      );
    }
    this.target = own.get(target) ?? {};
    this.cable = builtIn?.cable ?? 'virtual';
    this.tolerance = tolerance ?? this.target.tolerance ?? builtIn?.tolerance ?? 0;
    const boardSpecs = new Map(Object.entries(this.target.devices ?? {}));
    for (const [written, link] of Object.entries(attach)) {
      const name = this.deviceName(written);
      boardSpecs.set(name, { ...boardSpecs.get(name), link });
    }
    this.boardSpecs = boardSpecs;
  }

  deviceName(written: string): string {
    return named('device', written, new Map(Object.keys(this.file.devices).map((name) => [name, name])));
  }

  /** Those that a scenario's `@device:NAME` tags pick, with their further ports; or else all. */
  devicesFor(tags: readonly string[]): string[] {
    const { devices } = this.file;
    const owner = (name: string): string => devices[name].portOf ?? name;
    const picked = tags.flatMap((tag) =>
      /^@device:/i.test(tag) ? [owner(this.deviceName(tag.slice('@device:'.length)))] : [],
    );
    return Object.keys(devices).filter((name) => picked.length === 0 || picked.includes(owner(name)));
  }

  /** Whether a scenario with these devices runs on the wall clock. */
  inRealTime(devices: readonly string[]): boolean {
    return this.cable !== 'virtual' || devices.some((name) => this.boardSpecs.has(name));
  }

  lineOf(name: string): LineSettings | undefined {
    return this.boardSpecs.get(name)?.line ?? this.file.devices[name].line;
  }

  /** `path` is where the bench file names it, if it does. */
  protocol(source: string, path?: YamlPath): Promise<Protocol> {
    return this.once(`protocol ${source}`, () => loadProtocol(source, { baseDir: this.file.folder, loadModule })).catch(
      (error: unknown) => {
        throw this.located(error, path);
      },
    );
  }

  /** A device's protocols by name, its first as `default`. */
  async protocolsOf(name: string): Promise<Map<string, Protocol>> {
    const { protocol, protocols = {} } = this.file.devices[name];
    const all = new Map([['default', await this.protocol(protocol, ['devices', name, 'protocol'])]]);
    for (const [key, source] of Object.entries(protocols))
      all.set(key, await this.protocol(source, ['devices', name, 'protocols', key]));
    return all;
  }

  program(name: string): Promise<Program> {
    return this.once(`program ${name}`, () => this.loadProgram(name, this.file.devices[name]));
  }

  board(name: string): Promise<{ board: Board; shared: SharedLink }> {
    const open = async (): Promise<{ board: Board; shared: SharedLink }> => {
      const protocol = (await this.protocolsOf(name)).get('default')!;
      const sign = this.boardSpecs.get(name)!.ready?.packet;
      try {
        if (sign !== undefined) protocol.packetName(sign, 'fromDevice');
      } catch (error) {
        throw this.located(error, ['targets', this.settings.target, 'devices', name, 'ready', 'packet']);
      }
      const board = await (await this.openLab()).open(name, this.boardSpecs.get(name)!, this.lineOf(name));
      return { board, shared: new SharedLink(board.link, protocol) };
    };
    if (!this.boards.has(name)) this.boards.set(name, open());
    return this.boards.get(name)!;
  }

  openLab(): Promise<Lab> {
    return (this.lab ??= import('./lab/lab.js').then(({ Lab }) => new Lab(this.target, this.file.folder)));
  }

  async recording(): Promise<Recording | undefined> {
    const { replay } = this.settings;
    if (replay === undefined) return undefined;
    return this.once('recording', async () => new (await import('./replay/recording.js')).Recording(replay));
  }

  private async loadProgram(name: string, spec: DeviceSpec): Promise<Program> {
    const { model, options, firmware } = spec;
    const { folder, yaml } = this.file;
    if (model !== undefined) return model === 'none' ? SILENT : loadModel(resolve(folder, model), options);
    if (firmware !== undefined) {
      return loadFirmware({ ...spec, firmware }, folder).catch((error: unknown) => {
        throw this.located(error, ['devices', name, 'firmware']);
      });
    }
    throw yaml.error(
      ['devices', name],
      `${name} has no model or firmware, and the target "${this.settings.target}" gives it no link. ` +
        `Add one, or attach it, as in --attach ${name}=serial:///dev/ttyUSB0`,
    );
  }

  /** A mistake that has no line of its own is put on the line that names its file. */
  private located(error: unknown, path: YamlPath | undefined): unknown {
    return path && error instanceof UserError && !/^[^\n]*?:\d+: /.test(error.message)
      ? this.file.yaml.error(path, messageOf(error))
      : error;
  }

  private once<T>(key: string, load: () => Promise<T>): Promise<T> {
    if (!this.loaded.has(key)) this.loaded.set(key, load());
    return this.loaded.get(key) as Promise<T>;
  }
}
