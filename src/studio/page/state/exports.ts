import { strToU8, zipSync } from 'fflate';
import { generateC } from '../../../codegen/c/generate.js';
import { modelSvg } from '../../../codegen/drawing/svg.js';
import { baseName } from '../../../codegen/editor/links.js';
import { serialiseModelFile } from '../../../codegen/editor/model-file.js';
import { baseNameOf } from '../../../codegen/naming.js';
import { documentAt } from './documents.js';
import { current } from './store.js';
import type { View } from './view.js';

const PNG_SCALE = 2;
const LONGEST_PNG_SIDE = 8192;
const URL_LIFE_MS = 60_000;

function urlOf(content: BlobPart, type: string): string {
  const url = URL.createObjectURL(new Blob([content], { type }));
  setTimeout(() => URL.revokeObjectURL(url), URL_LIFE_MS);
  return url;
}

function download(name: string, content: BlobPart, type: string): void {
  Object.assign(document.createElement('a'), { href: urlOf(content, type), download: name }).click();
}

const jsonOf = ({ path, diagram }: View): string =>
  serialiseModelFile({ diagram, text: current().revision?.file.text ?? documentAt(path)?.text });

async function pngOf({ model }: View): Promise<ArrayBuffer> {
  const image = Object.assign(new Image(), { src: urlOf(modelSvg(model), 'image/svg+xml') });
  await image.decode();
  const scale = Math.min(PNG_SCALE, LONGEST_PNG_SIDE / Math.max(image.width, image.height));
  const canvas = new OffscreenCanvas(Math.ceil(image.width * scale), Math.ceil(image.height * scale));
  canvas.getContext('2d')!.drawImage(image, 0, 0, canvas.width, canvas.height);
  return (await canvas.convertToBlob()).arrayBuffer();
}

export const EXPORTS = {
  JSON: (view: View): void => download(`${baseName(view.path)}.json`, jsonOf(view), 'application/json'),
  SVG: (view: View): void => download(`${baseName(view.path)}.svg`, modelSvg(view.model), 'image/svg+xml'),
  PNG: async (view: View): Promise<void> => download(`${baseName(view.path)}.png`, await pngOf(view), 'image/png'),
};

/** The three C files, with the model and its picture. */
export async function downloadCode(view: View): Promise<void> {
  const name = baseNameOf(view.model);
  const texts = Object.entries({ ...generateC(view.model).files, [`${name}.json`]: jsonOf(view) });
  const files = Object.fromEntries(texts.map(([file, text]) => [file, strToU8(text)]));
  const zip = zipSync({ ...files, [`${name}.png`]: new Uint8Array(await pngOf(view)) });
  download(`${name}.zip`, new Uint8Array(zip), 'application/zip');
}
