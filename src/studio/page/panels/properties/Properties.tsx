import { useEffect, useRef, type ReactNode } from 'react';
import { deleteSelection } from '../../state/editing.js';
import { update, useStudio, type Selection } from '../../state/store.js';
import { useCanEdit, type View } from '../../state/view.js';
import { Button } from '../../ui/Button.js';
import { Section } from '../../ui/fields.js';
import { ConnectionProperties } from './ConnectionProperties.js';
import { ElementProperties } from './ElementProperties.js';
import { ModelProperties } from './ModelProperties.js';

function Fields({ view, selection: { elements, connection } }: { view: View; selection: Selection }): ReactNode {
  const { states, connections } = view.diagram;
  const chosen = states.filter(({ id }) => elements.includes(id));
  if (connection !== undefined && connections[connection])
    return <ConnectionProperties view={view} index={connection} />;
  if (chosen.length === 0) return <ModelProperties view={view} />;
  if (chosen.length === 1) return <ElementProperties view={view} element={chosen[0]} />;
  return (
    <Section title={`${chosen.length} elements`}>
      <p className="hint">Drag one to move them all. They can be copied, and pasted into any model of this kind.</p>
    </Section>
  );
}

export function Properties({ view }: { view: View }): ReactNode {
  const selection = useStudio((state) => state.selection);
  const focus = useStudio((state) => state.focus);
  const canEdit = useCanEdit();
  const fields = useRef<HTMLFieldSetElement>(null);
  const { elements, connection } = selection;
  const isSomething = elements.length > 0 || connection !== undefined;
  const problems = view.problems.filter(
    (problem) =>
      problem.source === view.model.source &&
      (connection === undefined
        ? elements.length === 1 && problem.element === elements[0]
        : problem.connection === connection),
  );

  useEffect(() => {
    if (!focus) return;
    const first = fields.current!.querySelector<HTMLInputElement>('.field input, [aria-label=Note] textarea');
    first?.focus();
    first?.select();
    update({ focus: undefined });
  }, [focus]);

  return (
    <fieldset className="properties" ref={fields} disabled={!canEdit} key={`${elements.join()} ${connection}`}>
      <Fields view={view} selection={selection} />
      {isSomething && (
        <div className="section">
          {problems.map(({ severity, message }, i) => (
            <p key={i} className={`callout sentence ${severity}`}>
              {message}
            </p>
          ))}
          <Button icon="trash" action={deleteSelection}>
            Delete
          </Button>
        </div>
      )}
    </fieldset>
  );
}
