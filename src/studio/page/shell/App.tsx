import { ReactFlowProvider } from '@xyflow/react';
import { Fragment, type DragEvent, type ReactNode } from 'react';
import { Canvas } from '../canvas/Canvas.js';
import { Panels } from '../panels/Panels.js';
import { folderOf, importFiles } from '../state/files.js';
import { attempt } from '../state/notices.js';
import { current, useStudio } from '../state/store.js';
import { isOwner, outcomeOf } from '../state/view.js';
import { Button } from '../ui/Button.js';
import { Icon } from '../ui/Icon.js';
import { Banners } from './Banners.js';
import { askImport, Files } from './Files.js';
import { askNewModel } from './NewModelDialog.js';
import { Notices } from './Notices.js';
import { TopBar } from './TopBar.js';

const Welcome = (): ReactNode => (
  <div className="message">
    <Icon name="stateMachine" />
    <h2>Draw it, run it, generate its C</h2>
    <p>Choose a model from the list, start a new one, or drop FW Profile Editor files here.</p>
    <div className="wrap">
      <Button icon="add" tone="primary" action={() => askNewModel()}>
        Start a model
      </Button>
      <Button icon="import" action={askImport}>
        Import
      </Button>
    </div>
  </div>
);

const Fault = ({ text }: { text: string }): ReactNode => (
  <div className="message">
    <Icon name="faulty" />
    <h2>This model cannot be shown</h2>
    <p className="callout error" role="alert">
      {text}
    </p>
  </div>
);

function onDrop(event: DragEvent): void {
  const files = [...event.dataTransfer.files];
  if (files.length === 0) return;
  event.preventDefault();
  if (isOwner(current())) attempt(() => importFiles(files, folderOf(current().path)));
}

export function App(): ReactNode {
  const listing = useStudio((state) => state.listing);
  const isIdle = useStudio((state) => state.path === undefined && isOwner(state));
  const outcome = useStudio(outcomeOf);
  const dialogs = useStudio((state) => state.dialogs);
  const view = typeof outcome === 'object' ? outcome : undefined;
  return (
    <div className="studio" onDragOver={(event) => event.preventDefault()} onDrop={onDrop}>
      <TopBar />
      {listing && <Files listing={listing} />}
      <main>
        <Banners />
        {isIdle && <Welcome />}
        {typeof outcome === 'string' && <Fault text={outcome} />}
        {view && (
          <ReactFlowProvider key={view.path}>
            <Canvas view={view} />
          </ReactFlowProvider>
        )}
        <Notices />
      </main>
      {view && <Panels key={view.path} view={view} />}
      {dialogs.map((dialog, i) => (
        <Fragment key={i}>{dialog}</Fragment>
      ))}
    </div>
  );
}
