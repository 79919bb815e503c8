import { connectionKey, elementKey } from '../../../codegen/drawing/scene.js';
import type { Problem } from '../../../codegen/editor/check.js';
import type { Activity, Selection } from '../state/store.js';
import type { View } from '../state/view.js';

export const keyOf = ({ source, element, connection }: Problem): string | undefined =>
  connection !== undefined
    ? connectionKey(source, connection)
    : element === undefined
      ? undefined
      : elementKey(source, element);

export function highlightsOf(
  { model: { source }, problems }: View,
  selection: Selection,
  activity: Activity,
  target: number | undefined,
): Map<string, string> {
  const highlights = new Map<string, string>(activity);
  const add = (key: string | undefined, name: string): void =>
    void (key && highlights.set(key, `${highlights.get(key) ?? ''} ${name}`));
  for (const problem of problems) add(keyOf(problem), `has-${problem.severity}`);
  for (const id of selection.elements) add(elementKey(source, id), 'chosen');
  if (selection.connection !== undefined) add(connectionKey(source, selection.connection), 'chosen');
  if (target !== undefined) add(elementKey(source, target), 'target');
  return highlights;
}
