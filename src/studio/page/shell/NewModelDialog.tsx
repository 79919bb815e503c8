import { useState, type ReactNode } from 'react';
import { modelSvg } from '../../../codegen/drawing/svg.js';
import { baseName } from '../../../codegen/editor/links.js';
import { viewModel } from '../../../codegen/editor/view.js';
import { fromPreset, PRESETS, type Preset } from '../edit/presets.js';
import { createModel, folderOf, inFolder } from '../state/files.js';
import { current } from '../state/store.js';
import { Dialog, showDialog } from '../ui/Dialog.js';
import { Icon } from '../ui/Icon.js';
import { PlaceFields } from './PathDialog.js';

function Thumbnail({ preset }: { preset: Preset }): ReactNode {
  if (!preset.draw) return <Icon name={preset.kind} />;
  const svg = modelSvg(viewModel({ file: preset.title, diagram: fromPreset(preset, '', '') }));
  return <img alt="" src={`data:image/svg+xml,${encodeURIComponent(svg)}`} />;
}

function NewModelDialog({ folder, onClose }: { folder: string; onClose: () => void }): ReactNode {
  const [place, setPlace] = useState({ folder, name: '' });
  const [chosen, setChosen] = useState(PRESETS[0]);
  const path = inFolder(place.folder, place.name);
  const action = (): Promise<boolean> => createModel(path, fromPreset(chosen, baseName(path), folderOf(path)));
  return (
    <Dialog title="New model" submit={{ label: 'Create', action }} onClose={onClose}>
      <PlaceFields place={place} onChange={setPlace} />
      <div className="presets" role="radiogroup" aria-label="Start from">
        {PRESETS.map((preset) => (
          <label key={preset.title}>
            <input type="radio" name="preset" checked={preset === chosen} onChange={() => setChosen(preset)} />
            <span className="thumbnail">
              <Thumbnail preset={preset} />
            </span>
            {preset.title}
          </label>
        ))}
      </div>
    </Dialog>
  );
}

export const askNewModel = (folder = folderOf(current().path)): void =>
  showDialog((close) => <NewModelDialog folder={folder} onClose={close} />);
