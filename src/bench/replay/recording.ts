import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import { UserError } from '../../support/errors.js';
import type { RunManifest, TracedScenario } from '../../trace/format.js';
import { openTrace } from '../../trace/reader.js';
import { readManifest } from '../../trace/run-folder.js';
import { Replay } from './replay.js';

/** The folder of an earlier run. */
export class Recording {
  readonly manifest: RunManifest;

  constructor(private readonly folder: string) {
    this.manifest = readManifest(folder);
  }

  /** Finds a scenario by its name, since its file may have been edited, or moved to another machine. */
  replayOf({ feature, name, line, steps }: TracedScenario): Replay {
    const namesakes = this.manifest.scenarios.filter(
      (one) => one.name === name && existsSync(join(this.folder, one.trace)),
    );
    const nearest = [
      namesakes.filter((one) => one.feature === feature),
      namesakes.filter((one) => posix.basename(one.feature) === posix.basename(feature)),
      namesakes,
    ].find((list) => list.length > 0);
    if (!nearest) throw new UserError(`The run in ${this.folder} has no record of a scenario named "${name}".`);

    // The rows of an outline share a name, and differ in their steps.
    const traces = nearest.map(({ trace }) => openTrace(join(this.folder, trace)));
    const likeness = traces.map(({ header: { scenario } }) => {
      const shared = steps.filter(({ text }) => scenario.steps.some((step) => step.text === text));
      return shared.length + (scenario.line === line ? 0.5 : 0);
    });
    return new Replay(traces[likeness.indexOf(likeness.reduce((a, b) => Math.max(a, b)))]);
  }
}
