import { useState, type ReactNode } from 'react';
import type { TraceSummary } from '../../api.js';
import { candidatesFor } from '../run/playback.js';
import { attempt } from '../state/notices.js';
import { call } from '../state/server.js';
import type { View } from '../state/view.js';
import { Button } from '../ui/Button.js';
import { Section, SelectField } from '../ui/fields.js';
import { pickFiles } from '../ui/pick-files.js';
import { useAnswer } from '../ui/useAnswer.js';
import { Stepper } from './Stepper.js';

interface Opened {
  /** Empty for an upload. */
  path: string;
  trace: TraceSummary;
  /** Tells one opening from the next, so that stepping starts afresh. */
  serial: number;
  candidate: number;
}

export function Trace({ view: { model }, isShown }: { view: View; isShown: boolean }): ReactNode {
  const { value: entries = [], error } = useAnswer(async () => (isShown ? call('traces', {}) : []), [isShown]);
  const [opened, setOpened] = useState<Opened>();
  const show = (path: string, trace: TraceSummary): void =>
    setOpened((old) => ({ path, trace, serial: (old?.serial ?? 0) + 1, candidate: 0 }));

  async function upload(): Promise<void> {
    const [file] = await pickFiles('.jsonl', false);
    if (file) show('', await call('uploadedTrace', { name: file.name, text: await file.text() }));
  }

  const candidates = opened ? candidatesFor(model, opened.trace) : [];
  const machine = opened && (candidates[opened.candidate] ?? candidates[0]);
  return (
    <>
      <Section title="Scenario">
        {entries.length > 0 ? (
          <SelectField
            label="Traces in this folder"
            value={opened?.path ?? ''}
            options={[
              ['', 'Choose one'],
              ...entries.map(({ path, scenario }): [string, string] => [path, `${scenario} (${path})`]),
            ]}
            onChange={(path) =>
              attempt(async () => (path ? show(path, await call('trace', { path })) : setOpened(undefined)))
            }
          />
        ) : (
          <p className="hint">
            {error ??
              'hilbench run writes a trace of each scenario to reports/traces. None in this folder has a machine in it.'}
          </p>
        )}
        <Button icon="import" action={upload}>
          Open a trace file
        </Button>
        {opened && (
          <p className={`callout ${opened.trace.status === 'failed' ? 'error' : 'fine'}`}>
            <b>
              {opened.trace.scenario}: {opened.trace.status}
            </b>
            {opened.trace.message && `\n${opened.trace.message}`}
          </p>
        )}
        {opened && !machine && (
          <p className="callout warning">No machine in this trace has any of this model's states.</p>
        )}
        {opened && candidates.length > 1 && (
          <SelectField
            label="Machine"
            value={String(opened.candidate)}
            options={candidates.map(({ device, name }, i) => [String(i), `${name} of ${device}`])}
            onChange={(i) => setOpened({ ...opened, candidate: Number(i) })}
          />
        )}
      </Section>
      {opened && machine && (
        <Stepper
          key={`${opened.serial} ${machine.device} ${machine.name}`}
          model={model}
          trace={opened.trace}
          machine={machine}
          isShown={isShown}
        />
      )}
    </>
  );
}
