import { EXECUTE, INITIAL } from '../../machines/model.js';
import { assertWellFormed } from '../editor/check.js';
import { machineWithin } from '../editor/definition.js';
import { transitionsOf, type Model, type Transition, type Vertex } from '../editor/model.js';
import { fileOf, indent, lines, locate, MARK, oneLine, paragraphs, type Generated } from '../generated.js';
import { baseNameOf } from '../naming.js';
import { coverTransitions, type Cover } from './cover.js';
import { START, type Turn } from './player.js';

const title = ({ from, to, trigger, guard }: Transition): string =>
  oneLine(
    `${from.name} to ${to.name}${trigger && ` on ${trigger}`}${guard ? ` [${guard.description || guard.name}]` : ''}`,
  );

/** The last answer holds from then on, so it is given once. */
function briefly(answers: boolean[]): string {
  return answers.slice(0, answers.lastIndexOf(!answers.at(-1)) + 2).join(', ');
}

function scenario(model: Model, name: string, { goal, turns }: Cover['runs'][number]): string[] {
  const isProcedure = model.kind === 'procedure';
  const subject = `the ${isProcedure ? 'procedure' : 'machine'} "${name}"`;
  const commandStep = ({ command }: Turn): string =>
    command === START
      ? `I start ${subject}`
      : command === EXECUTE
        ? `I execute ${subject}`
        : `I send the trigger ${command} to ${subject}`;
  const placeStep = ({ path }: Turn): string => {
    if (path.length === 0) return `${subject} is stopped`;
    const where = isProcedure ? 'at node' : machineWithin(model, path) ? 'stopped inside' : 'in state';
    return `${subject} is ${where} ${path.join('/')}`;
  };

  const steps: [keyword: string, text: string][] = [['Given', `I stop ${subject}`]];
  for (const turn of turns) {
    for (const [guard, answers] of turn.answers) {
      steps.push(['Given', `the guard ${guard} of ${subject} answers ${briefly(answers)}`]);
    }
    steps.push(['When', commandStep(turn)]);
    if (turn.path[0] !== INITIAL) steps.push(['Then', placeStep(turn)]);
  }
  const entered = turns.flatMap(({ taken }) => taken).filter(({ to }) => to.type === 'state');
  if (entered.length > 1)
    steps.push(['Then', `${subject} went through ${entered.map(({ to }) => to.name).join(', ')}`]);

  return lines(
    `Scenario: ${title(goal)}`,
    indent(steps.map(([keyword, text], index) => `${steps[index - 1]?.[0] === keyword ? 'And' : keyword} ${text}`)),
  );
}

/** Says why, for those that are the first on their way to be unreachable. */
function causes(model: Model, unreachable: Transition[]): string[] {
  const taken = model.machines.flatMap(transitionsOf).filter((transition) => !unreachable.includes(transition));
  const isEntered = (vertex: Vertex | undefined): boolean =>
    vertex?.type === 'initial' ? isEntered(vertex.machine.host) : !vertex || taken.some(({ to }) => to === vertex);
  return unreachable
    .filter(({ from }) => isEntered(from))
    .map((transition) => {
      const { from, trigger, guard } = transition;
      const rival = from.outgoing
        .slice(0, from.outgoing.indexOf(transition))
        .find(
          (other) =>
            other.trigger === trigger && (!other.guard || other.guard.isElse || other.guard.name === guard?.name),
        );
      const cause = rival
        ? `${title(rival)} is tried first, and hides it`
        : 'whatever the guards answer, it is not reached, or it leads to an endless loop';
      return locate(transition, `no scenario takes ${title(transition)}: ${cause}`);
    });
}

/** Writes N.feature, which takes every reachable transition, and a bench file that runs it against the skeleton N.ts. */
export function generateGherkin(model: Model): Generated {
  assertWellFormed(model);
  const base = baseNameOf(model);
  const noun = model.kind === 'procedure' ? 'flow' : 'transition';
  const { runs, unreachable } = coverTransitions(model);
  const feature = fileOf(
    [
      `# ${MARK} Run it with: hilbench run ${base}.feature --bench ${base}.bench.yaml`,
      unreachable.map((transition) => `# Cannot be reached: ${title(transition)}`),
      '@sim',
      `Feature: Every ${noun} of ${oneLine(model.name)}`,
    ],
    indent(paragraphs(...runs.map((run) => scenario(model, base, run)))),
  );
  const bench = fileOf(['devices:', indent('device:', indent('protocol: raw', `model: ${base}.ts`))]);
  return {
    files: { [`${base}.feature`]: feature, [`${base}.bench.yaml`]: bench },
    starters: [`${base}.bench.yaml`],
    warnings: causes(model, unreachable),
  };
}
