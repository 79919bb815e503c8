import { useState, type ReactNode } from 'react';
import type { ConnectionProperties as Fields } from '../../../../codegen/editor/format.js';
import { EXECUTE } from '../../../../machines/model.js';
import { setConnection } from '../../edit/connections.js';
import { elementOf, isNote } from '../../edit/elements.js';
import { ELSE, waitCycles } from '../../edit/templates.js';
import { edit } from '../../state/editing.js';
import type { View } from '../../state/view.js';
import { Button } from '../../ui/Button.js';
import { Section, TextField } from '../../ui/fields.js';
import { nameOf, Order } from './Order.js';
import { SlotEditor } from './SlotEditor.js';

function WaitTemplate({ onUse }: { onUse: (fields: Fields) => void }): ReactNode {
  const [count, setCount] = useState('1');
  return (
    <>
      <Button disabled={!/^[1-9]\d{0,8}$/.test(count)} action={() => onUse(waitCycles(Number(count)))}>
        Wait
      </Button>
      <input
        aria-label="Cycles to wait"
        type="number"
        min={1}
        value={count}
        onChange={({ target }) => setCount(target.value)}
      />
      <span className="hint">cycles</span>
    </>
  );
}

export function ConnectionProperties({ view: { diagram, model }, index }: { view: View; index: number }): ReactNode {
  const { fwprop, stateFromID, stateToID } = diagram.connections[index];
  const [from, to] = [elementOf(diagram, stateFromID), elementOf(diagram, stateToID)];
  const isMachine = model.kind === 'stateMachine';
  const source = from.fwprop.type;
  const set = (fields: Fields, gesture?: string): unknown => edit((old) => setConnection(old, index, fields), gesture);

  if (isNote(from)) {
    return (
      <Section title="Link from a note">
        <p className="hint">Drag its loose end to what the note is about.</p>
      </Section>
    );
  }
  return (
    <>
      <Section title={isMachine ? 'Transition' : 'Flow'}>
        <p className="ends">
          {nameOf(from)} → {nameOf(to)}
        </p>
        {isMachine && source === 'state' && (
          <TextField
            label="Trigger"
            isCode
            value={fwprop.identifier}
            suggestions={[...new Set([EXECUTE, ...model.triggers])].filter((each) => each !== fwprop.identifier)}
            onChange={(identifier, gesture) => set({ identifier }, gesture)}
          />
        )}
      </Section>
      {!(isMachine && source === 'init') && (
        <SlotEditor title="Guard" slot="guard" fields={fwprop} onChange={set} isExpected={source === 'choice'}>
          <div className="templates">
            <span className="hint">Templates</span>
            <Button action={() => set(ELSE)}>Else</Button>
            {!isMachine && <WaitTemplate onUse={set} />}
          </div>
        </SlotEditor>
      )}
      {isMachine && <SlotEditor title="Action" slot="action" fields={fwprop} onChange={set} />}
      <Order diagram={diagram} from={from} chosen={index} />
      <div className="section">
        <TextField label="Note" isLong value={fwprop.note} onChange={(note, gesture) => set({ note }, gesture)} />
      </div>
    </>
  );
}
