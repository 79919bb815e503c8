import { useState, type ReactNode } from 'react';
import { parseModelFile } from '../../../codegen/editor/model-file.js';
import type { Revision } from '../../api.js';
import { isUnsaved, listedVersion } from '../state/documents.js';
import { attempt, inform } from '../state/notices.js';
import { call } from '../state/server.js';
import { NOTHING, update, useStudio, withEntry } from '../state/store.js';
import { Button } from '../ui/Button.js';
import { CheckField, Section, TextField } from '../ui/fields.js';
import { useAnswer } from '../ui/useAnswer.js';

export const showDate = (date: string): string =>
  new Date(date).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });

async function showRevision(path: string, revision: Revision): Promise<void> {
  const { text } = await call('revision', { path, hash: revision.hash });
  update({
    revision: { ...revision, file: parseModelFile(text, revision.path) },
    selection: NOTHING,
    tool: undefined,
    reveal: {},
  });
}

function Commit({ path, changed, onDone }: { path: string; changed: string[]; onDone: () => void }): ReactNode {
  const [message, setMessage] = useState('');
  const [ticks, setTicks] = useState<ReadonlyMap<string, boolean>>(new Map());
  // A model that is gone is ticked along with the open one, since it may be that one's former name.
  const paths = changed.filter((each) => ticks.get(each) ?? (each === path || listedVersion(each) === undefined));

  async function commit(): Promise<void> {
    await call('commit', { paths, message });
    setMessage('');
    inform('Committed');
    onDone();
  }

  if (changed.length === 0) return <p className="hint">Every saved model is committed.</p>;
  return (
    <>
      <div className="stack changed">
        {changed.map((each) => (
          <CheckField
            key={each}
            checked={paths.includes(each)}
            onChange={(isOn) => setTicks(withEntry(ticks, each, isOn))}
          >
            {each}
            {listedVersion(each) === undefined && ' (deleted)'}
          </CheckField>
        ))}
      </div>
      <TextField label="Message" isLong value={message} onChange={setMessage} />
      <Button tone="primary" disabled={paths.length === 0 || message.trim() === ''} action={commit}>
        {paths.length > 1 ? `Commit ${paths.length} models` : 'Commit'}
      </Button>
    </>
  );
}

export function History({ path }: { path: string }): ReactNode {
  const listing = useStudio((state) => state.listing);
  const shown = useStudio(({ revision }) => revision?.hash);
  const hasUnsaved = useStudio(({ documents }) => isUnsaved(documents.get(path)));
  const { value: history, error, askAgain } = useAnswer(() => call('history', { path }), [path, listing]);

  if (error) return <p className="callout error inset">{error}</p>;
  if (history === undefined) return null;
  if (history === null) {
    return (
      <Section title="No history yet">
        <p className="hint">History is kept by git, and this folder is in no repository.</p>
        <Button action={() => call('startRepository', {}).then(askAgain)}>Start a repository here</Button>
      </Section>
    );
  }
  return (
    <>
      <Section title="Changes">
        {hasUnsaved && <p className="callout warning">A commit takes only what has been saved.</p>}
        <Commit path={path} changed={history.changed} onDone={askAgain} />
      </Section>
      <Section title="Commits of this model">
        {history.revisions.length === 0 && <p className="hint">There are none yet.</p>}
        <ol className="revisions">
          {history.revisions.map((revision) => (
            <li key={revision.hash}>
              <button
                aria-current={revision.hash === shown}
                onClick={() => attempt(() => showRevision(path, revision))}
              >
                {revision.subject}
                <small>
                  {revision.author} · {showDate(revision.date)} · {revision.hash.slice(0, 7)}
                </small>
              </button>
            </li>
          ))}
        </ol>
      </Section>
    </>
  );
}
