// What a report knows. All of it is plain JSON, because index.html carries it to the page's code.
import type { Micros } from '../time/duration.js';
import type { Status, TimingCheck, TracedScenario, TraceRecord, Way } from '../trace/format.js';

export interface Report {
  targets: Target[];
  /** In the order of the targets, and within each in the order of the run. */
  results: Result[];
  /** Tightest first. */
  margins: Margin[];
  /** How many timing steps there were, including those too wide to be listed. */
  marginCount: number;
  requirements: Requirement[];
  /** The name of the user's list of requirements, if there was one. */
  requirementList?: string;
  coverage: Coverage;
}

/** One run, or the shards of one. */
export interface Target {
  /** The target's name, and whatever more it takes to tell it from the others. */
  label: string;
  seed: number;
  tolerance: Micros;
  clock?: 'sim' | 'wall';
  /** Set in the report of a single shard. */
  shard?: { index: number; total: number };
  versions: Record<string, string>;
  startedAt: string;
  realMs?: number;
  error?: string;
}

/** One scenario on one target. */
export interface Result {
  /** Its place in `Report.targets`. */
  target: number;
  feature: string;
  /** Absent, as the tags are, if the scenario left no trace that can be read. */
  featureName?: string;
  line: number;
  name: string;
  tags: string[];
  status: Status;
  message: string;
  /** Relative to the report. */
  trace: string;
  /** On the scenario's own clock. */
  duration: Micros;
  realMs?: number;
  packets: number;
  /** How many steps passed only thanks to the tolerance, and how many matched before their mark. */
  tolerated?: number;
  beforeMark?: number;
  worstLag?: Micros;
}

export type Check = TimingCheck & { t: Micros; /** The step's place in the scenario. */ step: number };

export interface Margin {
  /** Its place in `Report.results`. */
  result: number;
  text: string;
  check: Check;
}

export type Verdict = 'failed' | 'untested' | 'partial' | 'passed';

export interface Requirement {
  id: string;
  title: string;
  /** Scenarios name it, but the list of requirements does not. */
  unlisted?: true;
  verdict: Verdict;
  /** Places in `Report.results`. */
  results: number[];
}

export interface Tally {
  name: string;
  count: number;
}

export interface Coverage {
  devices: { name: string; packets: Tally[]; enums: { name: string; values: Tally[] }[] }[];
  machines: { name: string; states: Tally[]; transitions: Tally[] }[];
}

// One scenario in detail

/** The records that the timeline and the packet list show. */
export type ShownRecord = Exclude<
  TraceRecord,
  { type: 'protocol' | 'step' | 'stepEnd' | 'action' | 'command' | 'mark' | 'check' | 'end' }
>;

/** A field's value as it is shown. Only plain numbers stay numbers. */
export type Shown = number | string;

export type Event = ShownRecord & {
  /** The place of the step that had last begun, or -1. */
  step: number;
  /** How many like it (in the same lane, and for packets of the same name) were left out just before it. */
  skipped?: number;
  /** Of a packet, with dotted names for what is nested. */
  fields?: Record<string, Shown>;
  /** Of a packet: the time since the last of its name, and for the first after a send, since that ended. */
  interval?: Micros;
  latency?: Micros;
  /** Of a packet whose sequence count does not follow the one before: what that was, and what this is. */
  jump?: [number, number];
  /** Of bytes that belong to no packet, and so are shown in place of one. */
  bare?: true;
  /** The number of bytes, if `hex` holds only the first of them. */
  size?: number;
};

export type Step = TracedScenario['steps'][number] & { start?: Micros; end?: Micros; status?: Status };

/** The least and greatest values over each stretch of a long series, so that thinning hides no spike. */
export interface Envelope {
  device: string;
  way: Way;
  packet: string;
  /** The time of each stretch's first packet. */
  times: Micros[];
  series: { name: string; least: (number | null)[]; most: (number | null)[] }[];
}

/** What the dictionary says of a kind of packet. */
export interface Layout {
  packet: string;
  fields: {
    name: string;
    unit?: string;
    /** It is inherited, and so tells least about the packet. */
    header?: boolean;
    /** The number on the wire, uncalibrated; or bytes or free text, which cannot be plotted. */
    form?: 'integer' | 'opaque';
  }[];
}

export interface Detail {
  repeat: string;
  devices: { name: string; line?: string; between?: [string, string] }[];
  steps: Step[];
  checks: Check[];
  marks: Micros[];
  /** In order of time. */
  events: Event[];
  /** How many events the trace holds. If there are more than `events`, the rest were thinned out. */
  eventCount: number;
  layouts: Layout[];
  envelopes: Envelope[];
  /** Why packets have no fields, if a dictionary could not be used. */
  undecoded?: string;
}

/** The names of the two series that every kind of packet has beside its fields. */
export const INTERVAL = '(interval)';
export const LATENCY = '(latency)';
