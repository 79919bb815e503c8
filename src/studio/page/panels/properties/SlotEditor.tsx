import { useState, type ReactNode } from 'react';
import type { SlotFields, SlotKey } from '../../../../codegen/editor/format.js';
import { readSlot, SLOT_TYPES, slotType, type SlotType } from '../../../../codegen/editor/slots.js';
import { Button } from '../../ui/Button.js';
import { CheckField, SelectField, TextField } from '../../ui/fields.js';

const KINDS: [SlotType, string][] = [
  ['define', 'Define function'],
  ['call', 'Call function'],
  ['code', 'Run code'],
];
const PLACEHOLDERS = { define: 'One that you will write', call: 'One declared elsewhere', code: 'Optional' };

interface Props {
  title: string;
  slot: SlotKey;
  fields: SlotFields;
  onChange: (fields: SlotFields, gesture?: string) => void;
  /** Shown even while it is empty. */
  isExpected?: boolean;
  /** Templates. */
  children?: ReactNode;
}

/** An action or a guard. */
export function SlotEditor({ title, slot, fields, onChange, isExpected = false, children }: Props): ReactNode {
  const [isOpened, setOpened] = useState(isExpected);
  const isShown = isOpened || readSlot(fields, slot) !== undefined;
  const type = slotType(fields, slot);
  const bind = (field: 'Func' | 'Code' | 'Desc'): Pick<Parameters<typeof TextField>[0], 'value' | 'onChange'> => ({
    value: fields[`${slot}${field}`],
    // The type is spelt out too, since the meaning of its older spellings depends on the other fields.
    onChange: (text, gesture) => onChange({ [`${slot}Type`]: SLOT_TYPES[type], [slot + field]: text }, gesture),
  });

  function clear(): void {
    onChange({ [`${slot}Func`]: '', [`${slot}Code`]: '', [`${slot}Desc`]: '', [`${slot}Ap`]: false });
    setOpened(isExpected);
  }

  return (
    <section className="section" aria-label={title}>
      <h3>
        {title}
        {isShown ? (
          <Button icon="minus" title={`Remove the ${title.toLowerCase()}`} action={clear} />
        ) : (
          <Button icon="add" title={`Add the ${title.toLowerCase()}`} action={() => setOpened(true)} />
        )}
      </h3>
      {isShown && (
        <div className="stack" onFocus={() => setOpened(true)}>
          <div className="row">
            <TextField label="Function" isCode placeholder={PLACEHOLDERS[type]} {...bind('Func')} />
            <SelectField
              label="Kind"
              value={type}
              options={KINDS}
              onChange={(kind) => onChange({ [`${slot}Type`]: SLOT_TYPES[kind as SlotType] })}
            />
          </div>
          {type === 'code' && <TextField label="Code" isCode isLong {...bind('Code')} />}
          <TextField label="Description" isLong {...bind('Desc')} />
          <CheckField checked={fields[`${slot}Ap`] === true} onChange={(isOn) => onChange({ [`${slot}Ap`]: isOn })}>
            Adaptation point
          </CheckField>
        </div>
      )}
      {children}
    </section>
  );
}
