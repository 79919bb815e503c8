// Conditions that last: no server, a file that someone else has changed, an old version on show.
import type { ReactNode } from 'react';
import { showDate } from '../panels/History.js';
import { load } from '../state/documents.js';
import { edit } from '../state/editing.js';
import { save } from '../state/files.js';
import { current, NOTHING, update, useStudio } from '../state/store.js';
import { isOwner } from '../state/view.js';
import { Button } from '../ui/Button.js';
import { askCopy } from './PathDialog.js';

const leaveRevision = (): void => update({ revision: undefined, selection: NOTHING, reveal: {} });

function restoreRevision(): void {
  const { diagram } = current().revision!.file;
  leaveRevision();
  edit(() => diagram);
}

export function Banners(): ReactNode {
  const offline = useStudio((state) => state.offline);
  const revision = useStudio((state) => state.revision);
  const path = useStudio((state) => state.path) ?? '';
  const onDisk = useStudio(({ documents }) => documents.get(path)?.onDisk);
  const owns = useStudio(isOwner);
  return (
    <>
      {offline && (
        <div className="banner error" role="alert">
          <p>{offline} Unsaved work stays in this tab.</p>
        </div>
      )}
      {onDisk && (
        <div className="banner warning" role="alert">
          <p>This file has been {onDisk === 'gone' ? 'deleted or renamed' : 'changed'} since you began to edit it.</p>
          {onDisk === 'changed' && <Button action={() => load(path, { giveUpWork: true })}>Load theirs</Button>}
          {owns && <Button action={() => askCopy(path)}>Copy mine…</Button>}
          <Button action={() => save(path)}>Keep mine…</Button>
        </div>
      )}
      {revision && (
        <div className="banner">
          <p>
            As it was on {showDate(revision.date)}: <b>{revision.subject}</b>
          </p>
          <Button action={restoreRevision}>Restore this version</Button>
          <Button action={leaveRevision}>Back to now</Button>
        </div>
      )}
    </>
  );
}
