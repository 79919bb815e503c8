import type { ReactNode } from 'react';
import { STATE_SLOTS, type Element, type ElementProperties as Fields } from '../../../../codegen/editor/format.js';
import { ELEMENT_NAMES } from '../../canvas/Palette.js';
import { isNote, setElement } from '../../edit/elements.js';
import { edit } from '../../state/editing.js';
import type { View } from '../../state/view.js';
import { Section, TextField } from '../../ui/fields.js';
import { Embedding } from './Embedding.js';
import { Order } from './Order.js';
import { SlotEditor } from './SlotEditor.js';

const SLOT_TITLES = { entry: 'Entry action', do: 'Do action', exit: 'Exit action' };

export function ElementProperties({ view, element }: { view: View; element: Element }): ReactNode {
  const { fwprop } = element;
  const { kind } = view.model;
  const set = (fields: Partial<Fields>, gesture?: string): unknown =>
    edit((diagram) => setElement(diagram, element.id, fields), gesture);

  return (
    <>
      <Section title={ELEMENT_NAMES[kind][fwprop.type]}>
        {(fwprop.type === 'state' || fwprop.type === 'choice') && (
          <TextField
            label="Name"
            isCode
            value={fwprop.identifier}
            onChange={(identifier, gesture) => set({ identifier }, gesture)}
          />
        )}
        <TextField
          label={fwprop.type === 'note' ? 'Text' : 'Note'}
          isLong
          value={fwprop.note}
          onChange={(note, gesture) => set({ note }, gesture)}
        />
      </Section>
      {fwprop.type === 'state' && kind === 'procedure' && (
        <SlotEditor title="Node action" slot="entry" fields={fwprop} onChange={set} isExpected />
      )}
      {fwprop.type === 'state' && kind === 'stateMachine' && (
        <>
          {STATE_SLOTS.map((slot) => (
            <SlotEditor key={slot} title={SLOT_TITLES[slot]} slot={slot} fields={fwprop} onChange={set} />
          ))}
          <Embedding path={view.path} element={element} />
        </>
      )}
      {!isNote(element) && <Order diagram={view.diagram} from={element} />}
    </>
  );
}
