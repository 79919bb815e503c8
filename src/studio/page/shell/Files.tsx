import { useState, type ReactNode } from 'react';
import { baseName } from '../../../codegen/editor/links.js';
import type { Listing, ModelEntry } from '../../api.js';
import { isUnsaved, refresh } from '../state/documents.js';
import { folderOf, importFiles } from '../state/files.js';
import { open } from '../state/navigation.js';
import { call } from '../state/server.js';
import { current, useStudio } from '../state/store.js';
import { Button } from '../ui/Button.js';
import { Icon } from '../ui/Icon.js';
import { pickFiles } from '../ui/pick-files.js';
import { askNewModel } from './NewModelDialog.js';
import { askProject } from './PathDialog.js';

type Entry = Pick<ModelEntry, 'path' | 'kind'>;

const inNaturalOrder = new Intl.Collator(undefined, { numeric: true }).compare;

export const askImport = async (): Promise<void> =>
  importFiles(await pickFiles('.json', true), folderOf(current().path));

function File({ path, kind }: Entry): ReactNode {
  const isOpen = useStudio((state) => state.path === path);
  const hasUnsaved = useStudio(({ documents }) => isUnsaved(documents.get(path)));
  return (
    <button className="file" aria-current={isOpen} title={path} onClick={() => open(path)}>
      <Icon name={kind ?? 'faulty'} />
      <span>{baseName(path)}</span>
      {hasUnsaved && <i className="unsaved" title="Unsaved changes" />}
    </button>
  );
}

function Project({ folder, entries, isOwner }: { folder: string; entries: Entry[]; isOwner: boolean }): ReactNode {
  const files = entries.map((entry) => <File key={entry.path} {...entry} />);
  if (folder === '') return files;
  return (
    <details className="project" open>
      <summary title={folder}>
        <Icon name="right" />
        <span>{folder}</span>
        {isOwner && entries.length === 0 && (
          <Button
            icon="trash"
            title={`Remove ${folder}`}
            action={() => call('removeFolder', { path: folder }).then(refresh)}
          />
        )}
        {isOwner && <Button icon="add" title={`Add a model to ${folder}`} action={() => askNewModel(folder)} />}
      </summary>
      {files}
    </details>
  );
}

export function Files({ listing }: { listing: Listing }): ReactNode {
  const [filter, setFilter] = useState('');
  const documents = useStudio((state) => state.documents);
  const isOwner = listing.access === 'owner';
  // Unsaved work stays in the list even if its file has been deleted.
  const orphans = [...documents].filter(([, { onDisk }]) => onDisk === 'gone').map(([path]): Entry => ({ path }));
  const entries = [...listing.models.filter(({ path }) => !orphans.some((each) => each.path === path)), ...orphans]
    .filter(({ path }) => path.toLowerCase().includes(filter.trim().toLowerCase()))
    .sort((a, b) => inNaturalOrder(a.path, b.path));
  const folders = [...new Set([...entries.map(({ path }) => folderOf(path)), ...(filter ? [] : listing.emptyFolders)])];

  return (
    <nav className="files" aria-label="Models">
      <header>
        <h2 title={listing.folder.name}>{listing.folder.name}</h2>
        {isOwner && (
          <>
            <Button icon="import" title="Import files" action={askImport} />
            <Button icon="folder" title="New project" action={askProject} />
            <Button icon="add" title="New model" action={() => askNewModel()} />
          </>
        )}
      </header>
      <input
        type="search"
        aria-label="Find a model"
        placeholder="Find a model"
        value={filter}
        onChange={({ target }) => setFilter(target.value)}
      />
      <div className="tree">
        {folders.sort(inNaturalOrder).map((folder) => (
          <Project
            key={folder}
            folder={folder}
            entries={entries.filter(({ path }) => folderOf(path) === folder)}
            isOwner={isOwner}
          />
        ))}
        {listing.cutShort && (
          <p className="callout warning">This folder holds too much to list. Start the studio in a smaller one.</p>
        )}
      </div>
    </nav>
  );
}
