import type { ReactNode } from 'react';
import type { Element } from '../../../../codegen/editor/format.js';
import { followLink, linkBetween, linkOf } from '../../../../codegen/editor/links.js';
import { setElement } from '../../edit/elements.js';
import { catchUpAll } from '../../state/documents.js';
import { edit } from '../../state/editing.js';
import { attempt } from '../../state/notices.js';
import { useStudio } from '../../state/store.js';
import { Section, SelectField } from '../../ui/fields.js';

const NUMBERED = '?';

export function Embedding({ path, element }: { path: string; element: Element }): ReactNode {
  const models = useStudio(({ listing }) => listing!.models);
  const link = linkOf(element.fwprop);
  const linked = link?.path ? followLink(path, link.path) : link ? NUMBERED : '';
  const others = models
    .filter((model) => model.kind === 'stateMachine' && model.path !== path)
    .map((model) => model.path);
  const options = [...new Set(['', linked, ...others])].map((file): [string, string] => [
    file,
    file === NUMBERED ? `The editor's diagram ${link?.id}: choose its file` : file || 'None',
  ]);

  function choose(file: string): void {
    const properties = file ? { embedFile: linkBetween(path, file) } : { embedFile: undefined, embedSmId: null };
    edit((diagram) => setElement(diagram, element.id, properties));
    attempt(catchUpAll);
  }

  return (
    <Section title="Embedded machine">
      <SelectField label="Linked model" value={linked} options={options} onChange={choose} />
      <p className="hint">
        {link?.path ? 'Double-click the state to open it.' : 'Link a model, or drop shapes inside the state.'}
      </p>
    </Section>
  );
}
