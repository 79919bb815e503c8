import type { ReactNode } from 'react';
import type { ModelProperties as Fields } from '../../../../codegen/editor/format.js';
import { setModel } from '../../edit/elements.js';
import { edit } from '../../state/editing.js';
import type { View } from '../../state/view.js';
import { CheckField, Section, SelectField, TextField } from '../../ui/fields.js';
import { Variables } from './Variables.js';

const MEMORY: [string, string][] = [
  ['dynamic', 'Dynamic: each instance on the heap'],
  ['static', 'Static: one instance, no heap'],
];
const LABELS: [string, string][] = [
  ['0', 'The description, or else the code'],
  ['1', 'Only the function or code'],
  ['2', 'Only the description'],
];

const set = (fields: Fields, gesture?: string): unknown => edit((diagram) => setModel(diagram, fields), gesture);

export function ModelProperties({ view: { diagram, model } }: { view: View }): ReactNode {
  const { fwprop } = diagram.globals;
  const bind = (
    key: 'smName' | 'smTags' | 'smNotes' | 'smIncludes',
  ): Pick<Parameters<typeof TextField>[0], 'value' | 'onChange'> => ({
    value: fwprop[key],
    onChange: (text, gesture) => set({ [key]: text }, gesture),
  });
  return (
    <>
      <Section title={model.kind === 'procedure' ? 'Procedure' : 'State machine'}>
        <TextField label="Name" {...bind('smName')} />
        <TextField label="Project" {...bind('smTags')} />
        <TextField label="Notes" isLong {...bind('smNotes')} />
      </Section>
      <Variables rows={fwprop.globalvar ?? []} onChange={(globalvar, gesture) => set({ globalvar }, gesture)} />
      <Section title="Generated code">
        <TextField label="Includes" isCode isLong placeholder={'#include "app.h"'} {...bind('smIncludes')} />
        <SelectField label="Memory" value={model.memory} options={MEMORY} onChange={(memalloc) => set({ memalloc })} />
      </Section>
      <Section title="Display">
        <SelectField
          label="Labels show"
          value={String(Number(fwprop.displayInfo ?? 0))}
          options={LABELS}
          onChange={(choice) => set({ displayInfo: Number(choice) })}
        />
        <CheckField
          checked={Number(fwprop.displayOrder ?? 1) !== 0}
          onChange={(isOn) => set({ displayOrder: Number(isOn) })}
        >
          Number the branches in their order
        </CheckField>
      </Section>
    </>
  );
}
