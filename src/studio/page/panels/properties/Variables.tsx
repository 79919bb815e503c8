import type { ReactNode } from 'react';
import { keyword, VARIABLE_TYPES, type VariableRow } from '../../../../codegen/editor/format.js';
import { Button } from '../../ui/Button.js';
import { SelectField, TextField } from '../../ui/fields.js';

const TYPES = Object.keys(VARIABLE_TYPES).map((type): [string, string] => [type, type]);

interface Props {
  rows: VariableRow[];
  onChange: (rows: VariableRow[], gesture?: string) => void;
}

export const Variables = ({ rows, onChange }: Props): ReactNode => (
  <section className="section" aria-label="Variables">
    <h3>
      Variables
      <Button
        icon="add"
        title="Add a variable"
        action={() => onChange([...rows, { type: 'int', name: '', value: '0' }])}
      />
    </h3>
    {rows.map((row, i) => {
      const set = (fields: VariableRow, gesture?: string): void =>
        onChange(rows.with(i, { ...row, ...fields }), gesture);
      return (
        <div key={i} className="variable">
          <SelectField
            label="Type"
            value={keyword(row.type) || 'int'}
            options={TYPES}
            onChange={(type) => set({ type })}
          />
          <TextField label="Name" isCode value={row.name} onChange={(name, gesture) => set({ name }, gesture)} />
          <TextField label="Value" isCode value={row.value} onChange={(value, gesture) => set({ value }, gesture)} />
          <Button icon="minus" title="Remove the variable" action={() => onChange(rows.toSpliced(i, 1))} />
        </div>
      );
    })}
    {rows.some(({ name, value }) => name && String(value ?? '').trim() === '') && (
      <p className="callout warning">A variable with no value is left out of the code.</p>
    )}
  </section>
);
