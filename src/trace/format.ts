// The trace format, version 1. docs/traces.md describes it for users. Later versions only add to it.
import type { Micros } from '../time/duration.js';

export const TRACE_FORMAT = 1;

/** Seen from the bench: `tx` goes to the device and `rx` comes from it. */
export type Way = 'tx' | 'rx';
export type Status = 'passed' | 'failed' | 'skipped';

/** A dictionary itself, or the file that holds a large one, relative to the trace. */
export type StoredDictionary = { dictionary: object } | { file: string };

export interface TracedDevice {
  protocol: StoredDictionary;
  /** As in `9600 8N1`. */
  line?: string;
  /** Whether the link kept datagram boundaries. */
  datagrams?: boolean;
  /** For a wire between two models: the model that `tx` comes from, and the one that `rx` comes from. */
  between?: [string, string];
}

/** `from: null` is the initial node, and `to: null` the final one. */
export interface TracedTransition {
  from: string | null;
  to: string | null;
  trigger?: string;
}

/** An embedded machine is listed by itself, named `OUTER/STATE`. */
export interface TracedMachine {
  device: string;
  name: string;
  states: string[];
  choices: string[];
  transitions: TracedTransition[];
}

export interface TracedScenario {
  /** The feature file's path, relative to the folder of the run. */
  feature: string;
  featureName: string;
  /** Of the scenario, or of its row of examples. */
  line: number;
  name: string;
  tags: string[];
  steps: { keyword: string; text: string; line: number }[];
}

/** The first line. */
export interface TraceHeader {
  format: number;
  scenario: TracedScenario;
  target: string;
  clock: 'sim' | 'wall';
  seed: number;
  tolerance: Micros;
  /** The command that runs this scenario again. */
  repeat: string;
  devices: Record<string, TracedDevice>;
  machines: TracedMachine[];
}

/** How a timing step fared against one of its bounds. A step that checks many packets gives its tightest. */
export interface TimingCheck {
  device?: string;
  /** What was awaited, as in `PONG with token = 1`. */
  what: string;
  /** The time that the bounds count from. */
  origin: Micros;
  /** The bounds as the scenario gave them, with no tolerance, as times in the scenario. */
  earliest?: Micros;
  latest: Micros;
  /** When it happened, if it did. */
  actual?: Micros;
  /** A silence has `earliest` and `latest` as its span, and passes if there is no `actual`. */
  silence?: true;
  passed: boolean;
  /** It passed only thanks to the tolerance. */
  tolerated?: true;
  /** On a real link, the match came before the send could have ended. */
  beforeMark?: true;
}

/** Every later line. `t` is microseconds since the scenario began; `hex` is lower-case with no spaces. */
export type TraceRecord = { t: Micros } &
  // Raw bytes as they crossed the link. For `tx`, `t` is when they were written, and `end` when the last had left.
  // On a wire between two models, `tx` is timed as `rx` is.
  (
    | { type: 'tx'; device: string; hex: string; end?: Micros; first?: Micros }
    // For `rx`, `t` is when the last arrived. With `first`, they came evenly, one by one, from that time on.
    | { type: 'rx'; device: string; hex: string; first?: Micros }
    // A packet as the scenario sent it or got it. `hex` is its content, which the dictionary decodes.
    | { type: 'packet'; device: string; way: Way; name: string; hex: string }
    // `planned` if a fault step caused it.
    | { type: 'reject'; device: string; way: Way; hex: string; reason: string; planned?: true }
    | { type: 'fault'; device: string; way?: Way; kind: string; text: string }
    | { type: 'link'; device: string; up: boolean; planned?: true; reason?: string }
    // A reset that takes time has a second record, with `done`.
    | { type: 'reset'; device: string; done?: true }
    | { type: 'protocol'; device: string; protocol: StoredDictionary }
    // A change of line settings or control lines, or a break of that duration.
    | { type: 'line'; device: string; line?: string; signals?: Record<string, boolean>; break?: Micros }
    // `index` is the step's place in the header's list.
    | { type: 'step'; index: number }
    | { type: 'stepEnd'; index: number; status: Status; cause?: string }
    // On the wall clock, the moment at which a step began a send, a wait or an expectation, or ended work outside
    // the bench, such as a reset command. That work may have a `result` or an `error`.
    | { type: 'action'; result?: unknown; error?: string }
    // A model threw, or a device's program died.
    | { type: 'crash'; device: string; message: string }
    // The mark moved to `at`.
    | { type: 'mark'; at?: Micros }
    | ({ type: 'check' } & TimingCheck)
    // A step brought a link back, or commanded a machine or a procedure inside a model, as in
    // `starting the machine "heater"`.
    | { type: 'command'; text: string }
    // One for each transition taken, those into and out of a choice included.
    | ({ type: 'state'; device: string; machine: string } & TracedTransition)
    // Written when the run ends, at `t`.
    | { type: 'task'; device: string; task: string; activated: Micros; start: Micros }
    | { type: 'streamError'; device: string; stream: string; error: string; details?: Record<string, number> }
    // What a model logged, or a device's program printed.
    | { type: 'output'; device: string; text: string }
    // The host did not get to run the bench for `duration` before `t`.
    | { type: 'lag'; duration: Micros }
    // The last line. A trace without it was cut short, and counts as failed.
    | { type: 'end'; status: Status; message?: string; worstLag?: Micros; tolerated?: number }
  );

export type RecordOf<T extends TraceRecord['type']> = Extract<TraceRecord, { type: T }>;

/** `run.json`, beside `traces/`: what a run was to do, and the facts that differ between two runs of one seed. */
export interface RunManifest {
  format: number;
  versions: Record<string, string>;
  target: string;
  seed: number;
  tolerance: Micros;
  /** `index` counts from 1. `selected` is the number of scenarios that the shards divide among them. */
  shard?: { index: number; total: number; selected?: number };
  /** ISO 8601. */
  startedAt: string;
  /** Absent if the run was killed. */
  realMs?: number;
  /** Why the run as a whole did not succeed, such as an interrupt or a failed hook. */
  error?: string;
  /** Every scenario that the run selected, in order. One whose trace is missing never ran. */
  scenarios: { feature: string; line: number; name: string; trace: string; realMs?: number }[];
}
