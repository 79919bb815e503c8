// What `explore` tells of each cause: in explore.json, and on the screen.
import { outlineOf } from '../../bench/cucumber/outline.js';
import type { Cause } from '../../bench/explore/causes.js';
import { stepFor } from '../../bench/faults/fault.js';
import { repeatCommand, type RunSettings } from '../../bench/settings.js';
import { plural } from '../../support/wording.js';
import { paint, printable } from '../style.js';
import type { Source } from '../run/features.js';
import { withFaults, writeScenario } from './regression.js';

const SEEDS_LISTED = 100;
const SEEDS_SHOWN = 5;

interface Place {
  scenario: string;
  feature: string;
  line: number;
}

/** An entry of `failures` in explore.json, which docs/explore.md describes. */
export interface Finding extends Place, Pick<Cause, 'seed' | 'message' | 'shrunk' | 'needsSeed'> {
  faults: string[];
  gherkin?: string;
  repeat: string;
  failedRuns: number;
  seeds: number[];
  alsoIn: Place[];
}

export function findingOf(cause: Cause, sources: readonly Source[], settings: RunSettings): Finding {
  const { scenario, seed, message, shrunk, needsSeed, sightings } = cause;
  const placeOf = (index: number): Place => {
    const { name, feature, line } = outlineOf(sources[index].gherkinDocument, sources[index].pickle);
    return { scenario: name, feature, line };
  };
  const place = placeOf(scenario);
  const faults = cause.faults.toSorted((a, b) => a.step - b.step);
  const own = sightings.filter((sighting) => sighting.scenario === scenario);
  const others = new Set(sightings.map((sighting) => sighting.scenario).filter((other) => other !== scenario));
  return {
    ...place,
    seed,
    faults: faults.map((fault) => `Given ${stepFor(fault)}`),
    gherkin: shrunk === 'none' ? undefined : writeScenario(withFaults(sources[scenario].pickle, faults)),
    message,
    shrunk,
    needsSeed,
    repeat: repeatCommand({ ...settings, seed }, place.feature, place.line),
    failedRuns: sightings.length,
    seeds: own
      .map((sighting) => sighting.seed)
      .sort((a, b) => a - b)
      .slice(0, SEEDS_LISTED),
    alsoIn: [...others].map(placeOf),
  };
}

const indented = (text: string, by: number): string => printable(text).replace(/^(?=.)/gm, ' '.repeat(by));

export function showFinding(finding: Finding): string {
  const { scenario, feature, line, message, gherkin, failedRuns, seeds, alsoIn } = finding;
  const which = `${seeds.length === 1 ? 'seed' : 'seeds'} ${seeds.slice(0, SEEDS_SHOWN).join(', ')}`;
  return [
    `${paint('red', '✘')} ${paint('bold', printable(scenario))}  ${paint('dim', printable(`${feature}:${line}`))}`,
    `  ${plural(failedRuns, 'run')} failed this way (${which}${seeds.length > SEEDS_SHOWN ? ', …' : ''}).`,
    ...alsoIn.map((other) => indented(`Also in: ${other.scenario} (${other.feature}:${other.line})`, 2)),
    '',
    indented(message, 6),
    '',
    indented(verdictOn(finding), 2),
    ...(gherkin === undefined ? [] : ['', indented(gherkin, 2)]),
    '',
  ].join('\n');
}

function verdictOn({ shrunk, needsSeed, faults, seed, repeat }: Finding): string {
  if (shrunk === 'none') return `It could not be shrunk. Repeat it with: ${repeat}`;
  const count = plural(faults.length, 'fault');
  const size =
    shrunk === 'partial'
      ? `Shrinking was cut short at ${count}.`
      : faults.length === 0
        ? 'It fails with no seeded fault at all.'
        : `Seed ${seed} shrinks to ${count}.`;
  return needsSeed
    ? `${size} Something else is random too, such as a model, so this reproduces it with --seed ${seed}:`
    : `${size} This reproduces it with no seed:`;
}
