import type { ITestCaseHookParameter } from '@cucumber/cucumber';
import type { TracedScenario } from '../../trace/format.js';

export type GherkinDocument = ITestCaseHookParameter['gherkinDocument'];
export type Pickle = ITestCaseHookParameter['pickle'];

interface Place {
  line: number;
  keyword?: string;
}

const placesByDocument = new WeakMap<GherkinDocument, Map<string, Place>>();

/** The backgrounds and scenarios of a feature, those under its rules included. */
export function sectionsOf({
  feature,
}: GherkinDocument): NonNullable<
  NonNullable<GherkinDocument['feature']>['children'][number]['scenario' | 'background']
>[] {
  const children = (feature?.children ?? []).flatMap((child) => child.rule?.children ?? [child]);
  return children.flatMap(({ scenario, background }) => scenario ?? background ?? []);
}

function placesIn(document: GherkinDocument): Map<string, Place> {
  const places = new Map<string, Place>();
  for (const section of sectionsOf(document)) {
    const rows = 'examples' in section ? section.examples.flatMap(({ tableBody }) => tableBody) : [];
    for (const { id, location } of [section, ...rows]) places.set(id, location);
    for (const { id, location, keyword } of section.steps)
      places.set(id, { line: location.line, keyword: keyword.trim() });
  }
  return places;
}

/** Of a scenario, a step or a row of examples. */
export function placeOf(document: GherkinDocument, id: string): Place {
  if (!placesByDocument.has(document)) placesByDocument.set(document, placesIn(document));
  return placesByDocument.get(document)!.get(id)!;
}

/** A scenario as traces and messages know it. */
export function outlineOf(document: GherkinDocument, pickle: Pickle): TracedScenario {
  return {
    feature: pickle.uri.replaceAll('\\', '/'),
    featureName: document.feature?.name ?? '',
    line: placeOf(document, pickle.astNodeIds.at(-1)!).line,
    name: pickle.name,
    tags: pickle.tags.map(({ name }) => name),
    steps: pickle.steps.map(({ astNodeIds, text }) => {
      const { keyword = '', line } = placeOf(document, astNodeIds[0]);
      return { keyword, text, line };
    }),
  };
}
