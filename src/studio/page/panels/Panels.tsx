import type { ReactNode } from 'react';
import { ProblemList } from '../canvas/Problems.js';
import { NOTHING, update, useStudio, type PanelName } from '../state/store.js';
import { isOwner, type View } from '../state/view.js';
import { Section } from '../ui/fields.js';
import { Tabs } from '../ui/Tabs.js';
import { Code } from './Code.js';
import { History } from './History.js';
import { Properties } from './properties/Properties.js';
import { Run } from './Run.js';
import { Trace } from './Trace.js';

const GUEST_PANELS: PanelName[] = ['Properties', 'Run', 'Code'];
const OWNER_PANELS: PanelName[] = ['Properties', 'Run', 'Trace', 'Code', 'History'];

/** A selection's colour would hide what Run and Trace light up. */
const choose = (panel: PanelName): void =>
  update({ panel, ...((panel === 'Run' || panel === 'Trace') && { selection: NOTHING }) });

/** Run and Trace are hidden rather than dropped, so that they keep their place while another panel is looked at. */
export function Panels({ view }: { view: View }): ReactNode {
  const panel = useStudio((state) => state.panel);
  const names = useStudio(isOwner) ? OWNER_PANELS : GUEST_PANELS;
  const errors = view.problems.filter(({ severity }) => severity === 'error');
  const isWellFormed = errors.length === 0;

  return (
    <aside className={panel === 'Code' && isWellFormed ? 'panels wide' : 'panels'}>
      <Tabs names={names} chosen={panel} onChoose={choose} />
      <div className="panel" role="tabpanel" aria-label={panel}>
        {panel === 'Properties' && <Properties view={view} />}
        {(panel === 'Run' || panel === 'Code') && !isWellFormed && (
          <Section title="Mend these first">
            <ProblemList problems={errors} path={view.path} />
          </Section>
        )}
        <div hidden={panel !== 'Run'}>{isWellFormed && <Run view={view} isShown={panel === 'Run'} />}</div>
        <div hidden={panel !== 'Trace'}>
          <Trace view={view} isShown={panel === 'Trace'} />
        </div>
        {panel === 'Code' && isWellFormed && <Code view={view} />}
        {panel === 'History' && <History path={view.path} />}
      </div>
    </aside>
  );
}
