import type { Report, Tally } from '../data.js';
import { empty, h, heading, number, shareBar, type Child } from './dom.js';

const CHIPS_AT_FIRST = 40;

const chip = ({ name, count }: Tally): HTMLElement =>
  h(count > 0 ? 'li.chip' : 'li.chip.partial', {}, name, count > 0 && h('span.count', {}, number(count)));

function chips(label: string, tallies: Tally[]): Child {
  if (tallies.length === 0) return false;
  const list = h('ul.chips', { 'aria-label': label }, tallies.slice(0, CHIPS_AT_FIRST).map(chip));
  const showAll = (): void => list.replaceChildren(...tallies.map(chip));
  if (tallies.length > CHIPS_AT_FIRST)
    list.append(h('li', {}, h('button', { click: showAll }, `${number(tallies.length - CHIPS_AT_FIRST)} more`)));
  return h('div.labelled', {}, h('span.muted.small', {}, label), list);
}

function group(title: string, verb: string, tallies: Tally[]): Child {
  if (tallies.length === 0) return false;
  const [met, missed] = [tallies.filter(({ count }) => count > 0), tallies.filter(({ count }) => count === 0)];
  return h(
    'section.covered',
    {},
    h(
      'header',
      {},
      h('h3', {}, title),
      h('span.muted', {}, `${number(met.length)} of ${number(tallies.length)} ${verb}`),
      shareBar({ passed: met.length, untested: missed.length }),
    ),
    h('div', {}, chips(`Never ${verb}`, missed), chips(verb[0].toUpperCase() + verb.slice(1), met)),
  );
}

const card = (kind: string, name: string, ...groups: Child[]): HTMLElement =>
  h('section.card.coverage', {}, h('h2', {}, h('span.muted', {}, `${kind} `), name), groups);

export function coverageView({ coverage: { devices, machines } }: Report): Child {
  return [
    heading('Coverage', 'What the protocols and state machines offer that no scenario of this report brought about.'),
    devices.map(({ name, packets, enums }) => {
      const values = enums.flatMap((field) =>
        field.values.map(({ name, count }) => ({ name: `${field.name} = ${name}`, count })),
      );
      return card('Device', name, group('Packets', 'seen', packets), group('Enum values', 'seen', values));
    }),
    machines.map(({ name, states, transitions }) =>
      card('Machine', name, group('States', 'entered', states), group('Transitions', 'taken', transitions)),
    ),
    devices.length + machines.length === 0 && empty('This run had no packet dictionary and no state machine.'),
  ];
}
