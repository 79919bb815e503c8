import { useMemo, useReducer, useRef, type ReactNode } from 'react';
import type { Slot } from '../../../codegen/editor/model.js';
import { EXECUTE } from '../../../machines/model.js';
import { useActivity } from '../run/useActivity.js';
import { behaviourOf, captionOf, guardsOf, Simulation, type Command } from '../run/simulation.js';
import type { View } from '../state/view.js';
import { Button } from '../ui/Button.js';
import { CheckField, Section } from '../ui/fields.js';
import { ActivePath } from './ActivePath.js';

const Log = ({ commands }: { commands: Command[] }): ReactNode => (
  <ol className="log">
    {commands.map(({ number, name, events }) => (
      <li key={number}>
        <b>{name}</b>
        {events.length === 0 && <span className="note">nothing happened</span>}
        {events.map(({ kind, text }, i) => (
          <span key={i} className={kind}>
            {text}
          </span>
        ))}
      </li>
    ))}
  </ol>
);

/** For a well-formed model. A change to its behaviour ends the run; the guards stay as they were set. */
export function Run({ view: { model }, isShown }: { view: View; isShown: boolean }): ReactNode {
  const settings = useRef(new Map<string, boolean>()).current;
  const isTrue = (guard: Slot): boolean => settings.get(guard.name) ?? guard.isElse;
  const simulation = useMemo(() => new Simulation(model, isTrue), [behaviourOf(model)]);
  const [changes, act] = useReducer((count: number) => count + 1, 0);
  useActivity(useMemo(() => (isShown ? simulation.activity(model) : undefined), [simulation, model, changes, isShown]));

  const doing = (action: () => unknown) => (): void => {
    action();
    act();
  };
  const guards = guardsOf(model);
  const [total, here] = simulation.counts;
  const error = simulation.commands[0]?.events.findLast(({ kind }) => kind === 'error');

  return (
    <>
      <Section title={model.kind === 'procedure' ? 'Position' : 'Active states'}>
        <div className="row">
          <ActivePath path={simulation.path} />
          {simulation.running ? (
            <Button icon="stop" action={doing(() => simulation.stop())}>
              Stop
            </Button>
          ) : (
            <Button icon="play" tone="primary" action={doing(() => simulation.start())}>
              Start
            </Button>
          )}
        </div>
        <p className="hint">
          Executions: {total} in all, {here} {model.kind === 'procedure' ? 'at this node' : 'in this state'}
        </p>
        {error && <p className="callout error">{error.text}</p>}
      </Section>
      <Section title="Triggers">
        <div className="wrap">
          {[...new Set([EXECUTE, ...model.triggers])].map((trigger) => (
            <Button key={trigger} disabled={!simulation.running} action={doing(() => simulation.send(trigger))}>
              {trigger}
            </Button>
          ))}
        </div>
      </Section>
      {guards.length > 0 && (
        <Section title="Guards">
          {guards.map((guard) => (
            <CheckField
              key={guard.name}
              checked={isTrue(guard)}
              onChange={(isOn) => doing(() => settings.set(guard.name, isOn))()}
            >
              {captionOf(guard)}
              {captionOf(guard) !== guard.name && <small>{guard.name}</small>}
            </CheckField>
          ))}
        </Section>
      )}
      {simulation.commands.length > 0 && (
        <Section title="What happened">
          <Log commands={simulation.commands} />
        </Section>
      )}
    </>
  );
}
