// What follows from the open model: its meaning, its picture and its problems.
import { sceneOf, type Scene } from '../../../codegen/drawing/scene.js';
import { checkModel, type Problem } from '../../../codegen/editor/check.js';
import type { Diagram } from '../../../codegen/editor/format.js';
import { followLink } from '../../../codegen/editor/links.js';
import type { Model } from '../../../codegen/editor/model.js';
import { viewModel, type OpenLink } from '../../../codegen/editor/view.js';
import { messageOf, UserError } from '../../../support/errors.js';
import { useStudio, type State } from './store.js';

export interface View {
  path: string;
  diagram: Diagram;
  model: Model;
  scene: Scene;
  problems: Problem[];
}

let lastScene: Scene | undefined;

/** Keeps the figures and lines that have not changed, so that a drag redraws only what it moves. */
function sharing(scene: Scene): Scene {
  const share = <T>(parts: T[], old: T[] = []): T[] =>
    parts.map((part, i) => (JSON.stringify(part) === JSON.stringify(old[i]) ? old[i] : part));
  const { figures, lines } = lastScene ?? {};
  return (lastScene = { ...scene, figures: share(scene.figures, figures), lines: share(scene.lines, lines) });
}

/** Linked models come from their documents, so an edit to one shows in its parents before it is saved. */
function compute({ path, documents, faults, revision }: State): View | string | undefined {
  if (path === undefined) return undefined;
  const diagram = revision?.file.diagram ?? documents.get(path)?.diagram;
  if (!diagram) return faults.get(path)?.message;
  const open: OpenLink = (link, from) => {
    if (!link.path) return undefined;
    const file = followLink(from.file, link.path);
    if (faults.has(file)) throw new UserError(faults.get(file)!.message);
    const linked = documents.get(file);
    return linked && { file, diagram: linked.diagram };
  };
  try {
    const model = viewModel({ file: path, diagram }, open);
    return { path, diagram, model, scene: sharing(sceneOf(model)), problems: checkModel(model) };
  } catch (error) {
    return messageOf(error);
  }
}

let last: { inputs: unknown[]; result: ReturnType<typeof compute> } | undefined;

/** The view, or why there is none, or undefined while there is no model. */
export function outcomeOf(state: State): ReturnType<typeof compute> {
  const inputs = [state.path, state.documents, state.faults, state.revision];
  if (!last?.inputs.every((input, i) => input === inputs[i])) last = { inputs, result: compute(state) };
  return last.result;
}

export function viewOf(state: State): View | undefined {
  const outcome = outcomeOf(state);
  return typeof outcome === 'object' ? outcome : undefined;
}

export const isOwner = ({ listing }: State): boolean => listing?.access === 'owner';

export const canEdit = ({ listing, path, revision }: State): boolean =>
  !revision && (listing?.access === 'owner' || (listing?.access === 'write' && listing.shared === path));

export const useCanEdit = (): boolean => useStudio(canEdit);
