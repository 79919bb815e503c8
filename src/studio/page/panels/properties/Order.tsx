import type { ReactNode } from 'react';
import { connectionText } from '../../../../codegen/drawing/labels.js';
import type { Diagram, Element } from '../../../../codegen/editor/format.js';
import { outgoingOf } from '../../../../codegen/editor/nesting.js';
import { reorder } from '../../edit/connections.js';
import { elementOf } from '../../edit/elements.js';
import { edit } from '../../state/editing.js';
import { Button } from '../../ui/Button.js';
import { Section } from '../../ui/fields.js';

export const nameOf = ({ fwprop }: Element): string =>
  fwprop.identifier || (fwprop.type === 'init' ? 'initial' : fwprop.type);

/** The connections that leave an element, as they are tried. */
export function Order({ diagram, from, chosen }: { diagram: Diagram; from: Element; chosen?: number }): ReactNode {
  const indexes = outgoingOf(diagram).get(from.id) ?? [];
  if (indexes.length < 2) return null;
  return (
    <Section title="Order">
      <ol className="order">
        {indexes.map((index, place) => {
          const connection = diagram.connections[index];
          const move = (by: number) => (): unknown => edit((old) => reorder(old, index, by));
          return (
            <li key={index} aria-current={index === chosen}>
              <span>
                <b>→ {nameOf(elementOf(diagram, connection.stateToID))}</b>{' '}
                {connectionText(diagram, connection, from).join(' ')}
              </span>
              <Button icon="up" title="Try earlier" disabled={place === 0} action={move(-1)} />
              <Button icon="down" title="Try later" disabled={place === indexes.length - 1} action={move(1)} />
            </li>
          );
        })}
      </ol>
    </Section>
  );
}
