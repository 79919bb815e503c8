import { useMemo, useState, type ReactNode } from 'react';
import type { Model } from '../../../codegen/editor/model.js';
import { formatDuration } from '../../../time/duration.js';
import type { TracedMachine } from '../../../trace/format.js';
import type { TraceSummary } from '../../api.js';
import { momentAfter, movesOf } from '../run/playback.js';
import { useActivity } from '../run/useActivity.js';
import { Button } from '../ui/Button.js';
import { Section } from '../ui/fields.js';
import { ActivePath } from './ActivePath.js';

/** How many moves are listed at a time. */
const PAGE = 12;

interface Props {
  model: Model;
  trace: TraceSummary;
  machine: TracedMachine;
  isShown: boolean;
}

export function Stepper({ model, trace, machine, isShown }: Props): ReactNode {
  const moves = useMemo(() => movesOf(trace, machine), [trace, machine]);
  const [position, setPosition] = useState(0);
  const moment = useMemo(
    () => (moves.length > 0 ? momentAfter(model, machine, moves[position]) : undefined),
    [model, machine, moves, position],
  );
  useActivity(isShown ? moment?.activity : undefined);
  if (!moment) return <p className="section hint">{machine.name} never moved in this scenario.</p>;

  const last = moves.length - 1;
  const first = position - (position % PAGE);
  const go = (to: number) => (): void => setPosition(Math.max(0, Math.min(last, to)));

  return (
    <Section title={`Transition ${position + 1} of ${moves.length}`}>
      <div className="row stepper">
        <Button icon="first" title="First transition" action={go(0)} />
        <Button icon="left" title="Previous transition" action={go(position - 1)} />
        <input
          type="range"
          aria-label="Position"
          max={last}
          value={position}
          onChange={({ target }) => go(Number(target.value))()}
        />
        <Button icon="right" title="Next transition" action={go(position + 1)} />
        <Button icon="last" title="Last transition" action={go(last)} />
      </div>
      <ActivePath path={moment.path} />
      {moment.isUndrawn && (
        <p className="callout warning">The diagram has no such transition. Has it changed since the run?</p>
      )}
      <ol className="moves">
        {moves.slice(first, first + PAGE).map(({ t, from, to, trigger, step }, i, page) => (
          <li key={first + i}>
            {step !== undefined && step !== page[i - 1]?.step && <p className="step">{trace.steps[step]}</p>}
            <button aria-current={first + i === position} onClick={go(first + i)}>
              <time>{formatDuration(t)}</time>
              <span>
                {from ?? '(initial)'} → {to ?? '(stopped)'} {trigger && <small>{trigger}</small>}
              </span>
            </button>
          </li>
        ))}
      </ol>
      {trace.movesLeftOut > 0 && (
        <p className="callout warning">
          The trace's last {trace.movesLeftOut} transitions are over the limit, and are left out.
        </p>
      )}
    </Section>
  );
}
