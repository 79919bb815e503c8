import { Fragment, type ReactNode } from 'react';
import { baseName } from '../../../codegen/editor/links.js';
import { isUnsaved, load } from '../state/documents.js';
import { layOutAll, redo, undo } from '../state/editing.js';
import { EXPORTS } from '../state/exports.js';
import { removeModel, save } from '../state/files.js';
import { open } from '../state/navigation.js';
import { useStudio } from '../state/store.js';
import { isOwner, useCanEdit, viewOf } from '../state/view.js';
import { Button } from '../ui/Button.js';
import { Icon } from '../ui/Icon.js';
import { Menu } from '../ui/Menu.js';
import { askCopy, askRename } from './PathDialog.js';
import { askShare } from './ShareDialog.js';

function Trail({ path }: { path: string }): ReactNode {
  const trail = useStudio((state) => state.trail);
  return (
    <div className="trail">
      {trail.map((parent, i) => (
        <Fragment key={i}>
          <Button tone="quiet" title={`Back to ${parent}`} action={() => open(parent, trail.slice(0, i))}>
            {baseName(parent)}
          </Button>
          <Icon name="right" />
        </Fragment>
      ))}
      <h1 title={path}>{baseName(path)}</h1>
    </div>
  );
}

function Tools({ path }: { path: string }): ReactNode {
  const document = useStudio(({ documents }) => documents.get(path));
  const view = useStudio(viewOf);
  const owns = useStudio(isOwner);
  const canEdit = useCanEdit() && document !== undefined;
  const hasUnsaved = isUnsaved(document);

  const items = {
    ...(owns && document && { 'Save a copy…': () => askCopy(path) }),
    ...(owns && { 'Rename or move…': () => askRename(path) }),
    ...(canEdit && hasUnsaved && { 'Discard unsaved changes': () => load(path, { giveUpWork: true }) }),
    ...(view &&
      Object.fromEntries(Object.entries(EXPORTS).map(([format, write]) => [`Export as ${format}`, () => write(view)]))),
    ...(owns && { 'Delete…': () => removeModel(path) }),
  };

  return (
    <>
      <Trail path={path} />
      {document && (
        <output className={hasUnsaved ? 'status unsaved' : 'status'} aria-label="Status">
          {!canEdit ? 'Read-only' : hasUnsaved ? 'Unsaved changes' : 'Saved'}
        </output>
      )}
      <span className="spacer" />
      {canEdit && (
        <>
          <Button icon="undo" title="Undo" disabled={document.past.length === 0} action={undo} />
          <Button icon="redo" title="Redo" disabled={document.future.length === 0} action={redo} />
          <Button icon="layout" tone="quiet" disabled={!view} action={layOutAll}>
            Auto layout
          </Button>
        </>
      )}
      <Menu label="File" items={items} />
      {owns && document && (
        <Button icon="share" action={() => askShare(path)}>
          Share
        </Button>
      )}
      {canEdit && (
        <Button tone={hasUnsaved ? 'primary' : 'plain'} action={() => save(path)}>
          Save
        </Button>
      )}
    </>
  );
}

export function TopBar(): ReactNode {
  const path = useStudio((state) => state.path);
  return (
    <header className="top-bar">
      <div className="brand">
        <Icon name="stateMachine" />
        hilbench <span>studio</span>
      </div>
      {path !== undefined && <Tools path={path} />}
    </header>
  );
}
