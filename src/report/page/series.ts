// What can be plotted in a scenario: each field of each kind of packet, its intervals and its latencies.
import type { Micros } from '../../time/duration.js';
import { INTERVAL, LATENCY, type Detail, type Envelope, type Event, type Shown } from '../data.js';
import { groupBy } from '../results.js';
import { fieldsOf, wayName } from './describe.js';

/** A field with more different texts than this is no enumeration. */
const MOST_LABELS = 8;
const LEAST_FOR_A_CURVE = 4;

export interface Series {
  group: string;
  name: string;
  /** `time` for a duration. */
  unit?: string;
  /** For an enumeration: the names of the values 0, 1 and so on. */
  labels?: string[];
  points: { t: Micros; value: number; event: Event }[];
  /** Where packets were left out, the least and most from each time on. */
  band: { t: Micros; least: number; most: number }[];
}

/** A series that is only gathered if it is chosen, as a dictionary may have thousands of fields. */
export interface Choice {
  group: string;
  name: string;
  /** A header's field, or what the bench itself sent: not plotted unasked. */
  minor: boolean;
  series(): Series;
}

function bandOf(envelope: Envelope | undefined, name: string): Series['band'] {
  const series = envelope?.series.find((one) => one.name === name);
  return (series?.least ?? []).flatMap((least, index) => {
    return least === null ? [] : [{ t: envelope!.times[index], least, most: series!.most[index] ?? least }];
  });
}

function gather(events: Event[], read: (event: Event) => Shown | undefined): Pick<Series, 'points' | 'labels'> {
  const values = events.flatMap((event) => (read(event) === undefined ? [] : [{ event, value: read(event)! }]));
  const distinct = [...new Set(values.map(({ value }) => String(value)))];
  const worded =
    distinct.length <= MOST_LABELS && distinct.some((text) => text !== 'NaN' && Number.isNaN(Number(text)));
  const labels = worded ? distinct : undefined;
  const points = values.map(({ event, value }) => ({
    t: event.t,
    event,
    value: labels?.indexOf(String(value)) ?? Number(value),
  }));
  return { labels, points: points.filter(({ value }) => Number.isFinite(value)) };
}

export function choicesOf(detail: Detail): Choice[] {
  const packets = detail.events.filter((event) => event.type === 'packet');
  const kinds = groupBy(packets, ({ name, device, way }) => `${name} ${wayName(device, way, detail)}`);
  const tasks = groupBy(
    detail.events.filter((event) => event.type === 'task'),
    ({ task }) => `Task ${task}`,
  );
  const choice = (group: string, name: string, minor: boolean, rest: () => Omit<Series, 'group' | 'name'>): Choice => {
    return { group, name, minor, series: () => ({ group, name, ...rest() }) };
  };
  return [
    ...[...kinds].flatMap(([group, events]) => {
      const [{ device, way, name: packet }] = events;
      const envelope = detail.envelopes.find(
        (one) => one.device === device && one.way === way && one.packet === packet,
      );
      const timings = (
        [
          ['interval', INTERVAL],
          ['latency', LATENCY],
        ] as const
      )
        .filter(([key]) => events.some((event) => event[key] !== undefined))
        .map(([key, name]) =>
          choice(group, name, way === 'tx', () => ({
            unit: 'time',
            band: bandOf(envelope, name),
            ...gather(events, (event) => event[key]),
          })),
        );
      const fields = fieldsOf(events[0], detail)
        .filter(({ form }) => form !== 'opaque')
        .map(({ name, unit, header = false }) =>
          choice(group, name, header || way === 'tx', () => ({
            unit,
            band: bandOf(envelope, name),
            ...gather(events, (event) => event.fields?.[name]),
          })),
        );
      return [...fields, ...timings];
    }),
    ...[...tasks].map(([group, runs]) =>
      choice(group, '(response time)', false, () => {
        return {
          unit: 'time',
          band: [],
          points: runs.map((run) => ({ t: run.t, value: run.t - run.activated, event: run })),
        };
      }),
    ),
  ];
}

/** Up to two that are worth a look unasked: those of the chosen packet first, and none that never changes. */
export function firstChoices(choices: Choice[], selected: Event | undefined): Choice[] {
  const isSelected = ({ group }: Choice): number =>
    Number(selected?.type === 'packet' && group.startsWith(`${selected.name} `));
  const likely = choices.filter(({ minor }) => !minor).sort((a, b) => isSelected(b) - isSelected(a));
  const seen = likely.slice(0, 24).map((choice) => ({ choice, ...choice.series() }));
  const varied = seen.filter(({ points, band }) => {
    const values = [...points.map(({ value }) => value), ...band.flatMap(({ least, most }) => [least, most])];
    return values.some((value) => value !== values[0]);
  });
  const steady = seen.filter(({ points, unit }) => unit === 'time' && points.length > 1);
  const isSparse = ({ points }: Series): number => Number(points.length < LEAST_FOR_A_CURVE);
  return (varied.length > 0 ? varied : steady)
    .sort((a, b) => isSparse(a) - isSparse(b))
    .slice(0, 2)
    .map(({ choice }) => choice);
}
