import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { modelSvg } from '../../src/codegen/drawing/svg.js';
import { modelInfo } from '../../src/codegen/editor/info.js';
import { serialiseModelFile } from '../../src/codegen/editor/model-file.js';
import { readModel } from '../../src/codegen/editor/read.js';
import { viewModel } from '../../src/codegen/editor/view.js';
import { layOut } from '../../src/studio/page/edit/layout.js';
import { readJson, SHARED } from '../cli.testkit.js';

const FOLDER = join(SHARED, 'real/editor-models');
const EXPECTED = readJson(FOLDER, 'expected.json');
const sorted = (list) => list.map((item) => JSON.stringify(item)).sort();

test('all 40 files are there', () => expect(Object.keys(EXPECTED)).toHaveLength(40));

describe.each(Object.keys(EXPECTED))('%s', (name) => {
  const path = join(FOLDER, name);

  test('is read as expected', () => {
    const info = modelInfo(readModel(path));
    const expected = { ...EXPECTED[name], editorGeneratesCode: undefined };
    expect({ ...info, warnings: sorted(info.warnings) }).toEqual({ ...expected, warnings: sorted(expected.warnings) });
  });

  test('is drawn with no text cut short, and means the same after a layout', () => {
    const model = readModel(path);
    const laidOut = viewModel({ file: name, diagram: layOut(model.source.diagram) });
    for (const each of [model, laidOut]) expect(modelSvg(each)).not.toMatch(/…|="[^"]*NaN/);
    expect(modelInfo(laidOut)).toEqual(modelInfo(model));
  });

  test('is written back byte for byte, even from the parsed diagram alone', () => {
    const { source } = readModel(path);
    expect(Buffer.from(serialiseModelFile(source)).equals(readFileSync(path))).toBe(true);
    expect(Buffer.from(serialiseModelFile({ diagram: source.diagram })).equals(readFileSync(path))).toBe(true);
  });
});
