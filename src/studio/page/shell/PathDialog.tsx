import { useState, type ReactNode } from 'react';
import { baseName } from '../../../codegen/editor/links.js';
import { refresh } from '../state/documents.js';
import { folderOf, inFolder, rename, saveCopy } from '../state/files.js';
import { call } from '../state/server.js';
import { current } from '../state/store.js';
import { Dialog, showDialog } from '../ui/Dialog.js';
import { TextField } from '../ui/fields.js';

export interface Place {
  folder: string;
  name: string;
}

function projects(): string[] {
  const { models, emptyFolders } = current().listing!;
  return [...new Set([...models.map(({ path }) => folderOf(path)), ...emptyFolders])].sort();
}

export const PlaceFields = ({ place, onChange }: { place: Place; onChange: (place: Place) => void }): ReactNode => (
  <div className="row">
    <TextField label="Name" required value={place.name} onChange={(name) => onChange({ ...place, name })} />
    <TextField
      label="Project folder"
      placeholder="None"
      value={place.folder}
      suggestions={projects().filter(Boolean)}
      onChange={(folder) => onChange({ ...place, folder })}
    />
  </div>
);

interface Props {
  title: string;
  label: string;
  path: string;
  action: (path: string, to: string) => Promise<boolean>;
  onClose: () => void;
}

function PathDialog({ title, label, path, action, onClose }: Props): ReactNode {
  const [place, setPlace] = useState({ folder: folderOf(path), name: baseName(path) });
  return (
    <Dialog
      title={title}
      submit={{ label, action: () => action(path, inFolder(place.folder, place.name)) }}
      onClose={onClose}
    >
      <PlaceFields place={place} onChange={setPlace} />
    </Dialog>
  );
}

function ProjectDialog({ onClose }: { onClose: () => void }): ReactNode {
  const [name, setName] = useState('');
  const action = (): Promise<void> => call('addFolder', { path: name.trim() }).then(refresh);
  return (
    <Dialog title="New project" submit={{ label: 'Create', action }} onClose={onClose}>
      <TextField label="Folder name" required value={name} onChange={setName} />
    </Dialog>
  );
}

export const askRename = (path: string): void =>
  showDialog((close) => (
    <PathDialog title="Rename or move" label="Save and rename" path={path} action={rename} onClose={close} />
  ));

export const askCopy = (path: string): void =>
  showDialog((close) => <PathDialog title="Save a copy" label="Save" path={path} action={saveCopy} onClose={close} />);

export const askProject = (): void => showDialog((close) => <ProjectDialog onClose={close} />);
