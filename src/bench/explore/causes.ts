// Sorts failing seeds by their cause, and shrinks one of each.
import { MOST_DRAWS_KEPT, type DrawnFault } from '../faults/draws.js';
import { shrink } from './shrink.js';
import { familiesOf, familyOf, namesItsBug, symptomOf } from './symptom.js';

/** Of the seeds with one symptom, this many are run again to look for a second cause. Those with few faults go first. */
const MOST_EXAMINED = 25;
/** While a cause needs several faults, another seed may show it with fewer. */
const MOST_SHRUNK = 4;

/** One run of one scenario. With `faults`, those stand in for its seeded steps. */
export interface Trial {
  scenario: number;
  seed: number;
  faults?: DrawnFault[];
}

export interface Failure {
  message: string;
  /** The explanation alone. */
  cause: string;
  drawn: DrawnFault[];
}

/** What is kept of each failing seed. */
export interface Sighting {
  scenario: number;
  seed: number;
  symptom: string;
  families: string[];
  faultCount: number;
  /** In case the seed cannot be run again, or then passes. */
  message?: string;
}

export interface Cause {
  scenario: number;
  symptom: string;
  seed: number;
  faults: DrawnFault[];
  message: string;
  /**
   * `minimal`: no fault can be taken away. `partial`: the faults reproduce it, but shrinking was cut short.
   * `none`: only the seed reproduces it.
   */
  shrunk: 'minimal' | 'partial' | 'none';
  /** A model's own randomness plays a part, so the faults reproduce it only with this seed. */
  needsSeed: boolean;
  sightings: Sighting[];
}

export interface Examiner {
  /** Gives nothing unless the scenario fails. */
  run(trial: Trial): Promise<Failure | undefined>;
  /** Begins the time allowed for one symptom, and gives a test of whether it is over. */
  startTimer(): () => boolean;
}

export function sightingOf({ scenario, seed }: Trial, { cause, drawn, message }: Failure): Sighting {
  return { scenario, seed, symptom: symptomOf(cause), families: familiesOf(drawn), faultCount: drawn.length, message };
}

/** The sightings of each symptom of each scenario, in an order that does not depend on who saw them when. */
export function groupSightings(sightings: Sighting[]): Sighting[][] {
  const groups = new Map<string, Sighting[]>();
  for (const sighting of sightings.toSorted((a, b) => a.scenario - b.scenario || a.seed - b.seed)) {
    const key = `${sighting.scenario} ${sighting.symptom}`;
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)!.push(sighting);
  }
  return [...groups.values()].map((group) => group.sort((a, b) => a.faultCount - b.faultCount));
}

const within = (some: string[], all: string[]): boolean => some.every((family) => all.includes(family));

/** A group has a second cause if one of its seeds does not fail on the first cause's families of fault alone. */
export async function causesOf(group: Sighting[], examiner: Examiner): Promise<Cause[]> {
  const late = examiner.startTimer();
  const causes: Cause[] = [];
  let examined = 0;
  for (const sighting of group) {
    const worthShrinking = (cause: Cause | undefined): boolean =>
      !cause || (cause.faults.length > 1 && cause.sightings.length < MOST_SHRUNK);
    let known = causes.find(({ faults }) => within(sighting.families, familiesOf(faults)));
    if (causes.length === 0 || (worthShrinking(known) && examined++ < MOST_EXAMINED && !late())) {
      const inquiry = new Inquiry(sighting, examiner, late);
      await inquiry.repeat();
      for (const cause of causes) if (!known && (await inquiry.isExplainedBy(cause))) known = cause;
      if (worthShrinking(known)) known = merge(causes, await inquiry.conclude());
    }
    known ??= causes.find(({ faults }) => within(familiesOf(faults), sighting.families)) ?? causes[0];
    known.sightings.push(sighting);
  }
  return causes;
}

/** Adds a cause, or improves the one that it turns out to be. */
function merge(causes: Cause[], found: Cause): Cause {
  const families = familiesOf(found.faults);
  const same = causes.find(
    ({ faults }) => within(familiesOf(faults), families) || within(families, familiesOf(faults)),
  );
  if (!same) return causes[causes.push(found) - 1];
  const better = found.shrunk === 'minimal' && (same.shrunk !== 'minimal' || found.faults.length < same.faults.length);
  return better ? Object.assign(same, found, { sightings: same.sightings }) : same;
}

/** Experiments on one failing seed. */
class Inquiry {
  private drawn: DrawnFault[] = [];
  private message: string;
  private cutShort = false;

  constructor(
    private readonly sighting: Sighting,
    private readonly examiner: Examiner,
    private readonly late: () => boolean,
  ) {
    this.message = sighting.message ?? sighting.symptom;
  }

  async repeat(): Promise<void> {
    const failure = await this.failure(undefined);
    if (failure) ({ drawn: this.drawn, message: this.message } = failure);
  }

  async isExplainedBy({ faults }: Cause): Promise<boolean> {
    const families = familiesOf(faults);
    return (await this.failure(this.drawn.filter((fault) => families.includes(familyOf(fault))))) !== undefined;
  }

  async conclude(): Promise<Cause> {
    const { scenario, symptom, seed, faultCount } = this.sighting;
    const cause = { scenario, symptom, seed, sightings: [] };
    if (faultCount > MOST_DRAWS_KEPT || !(await this.fails(this.drawn)))
      return { ...cause, faults: [], message: this.message, shrunk: 'none', needsSeed: true };
    const faults = await shrink(this.drawn, async (some) => !(this.cutShort ||= this.late()) && this.fails(some));
    const needsSeed = !(await this.failure(faults, 1)) || !(await this.failure(faults, seed + 1));
    return { ...cause, faults, message: this.message, shrunk: this.cutShort ? 'partial' : 'minimal', needsSeed };
  }

  /** Shrinking keeps the last list that failed, so the last message is that list's. */
  private async fails(faults: DrawnFault[]): Promise<boolean> {
    const failure = await this.failure(faults);
    if (failure) this.message = failure.message;
    return failure !== undefined;
  }

  /** A failure with another symptom is another matter, and would lead the search astray. */
  private async failure(faults: DrawnFault[] | undefined, seed = this.sighting.seed): Promise<Failure | undefined> {
    const failure = await this.examiner.run({ scenario: this.sighting.scenario, seed, faults });
    return failure && symptomOf(failure.cause) === this.sighting.symptom ? failure : undefined;
  }
}

/** Joins causes with one symptom if that names the bug, or if they need the same kinds of fault on the same routes. */
export function joinScenarios(causes: Cause[]): Cause[] {
  const joined = new Map<string, Cause>();
  for (const [index, cause] of causes.entries()) {
    const kinds = cause.faults.map((fault) =>
      'nth' in fault ? `${fault.kind} ${fault.unit} ${fault.route}` : fault.kind,
    );
    const byFaults = kinds.length > 0 ? [cause.symptom, ...new Set(kinds.sort())].join('\n') : String(index);
    const key = namesItsBug(cause.symptom) ? cause.symptom : byFaults;
    const other = joined.get(key);
    const kept = other && other.faults.length <= cause.faults.length ? other : cause;
    joined.set(key, { ...kept, sightings: [...(other?.sightings ?? []), ...cause.sightings] });
  }
  return [...joined.values()];
}
