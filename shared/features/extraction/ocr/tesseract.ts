import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import tesseract, { type Line, type Worker } from 'tesseract.js';
import type { Language } from '../text/language.ts';
import type { Picture } from './picture.ts';

export interface Word {
  text: string;
  certainty: number;
}

/** Dutch has no accents that French lacks. */
const DATA: Record<Language, string> = { en: 'eng', de: 'deu', fr: 'fra', nl: 'fra', es: 'spa' };

const MARGIN = 10;

/** One engine at a time, since each takes over 100 MB. */
let running: { data: string; worker: Promise<Worker> } | undefined;

async function start(data: string): Promise<Worker> {
  const folder = dirname(createRequire(import.meta.url).resolve(`@tesseract.js-data/${data}/package.json`));
  // Without a local path it would download its language data, and without a handler an error ends the thread.
  const worker = await tesseract.createWorker(data, tesseract.OEM.LSTM_ONLY, {
    langPath: join(folder, '4.0.0_best_int'),
    cacheMethod: 'none',
    errorHandler: () => undefined,
  });
  await worker.setParameters({ debug_file: '/dev/null' });
  return worker;
}

async function engineFor(language: Language): Promise<Worker> {
  const data = DATA[language];
  if (running?.data !== data) {
    await (await running?.worker)?.terminate();
    running = { data, worker: start(data) };
  }
  return running.worker;
}

/** As a PGM file, with a white margin. */
function toFile({ data, width, height }: Picture, margin: number): Buffer {
  const [toWidth, toHeight] = [width + 2 * margin, height + 2 * margin];
  const pixels = Buffer.alloc(toWidth * toHeight, 255);
  for (let row = 0; row < height; row++)
    pixels.set(data.subarray(row * width, (row + 1) * width), (row + margin) * toWidth + margin);
  return Buffer.concat([Buffer.from(`P5\n${toWidth} ${toHeight}\n255\n`), pixels]);
}

async function linesIn(file: Buffer, language: Language, mode: tesseract.PSM): Promise<Line[]> {
  const engine = await engineFor(language);
  await engine.setParameters({ tessedit_pageseg_mode: mode });
  const { data } = await engine.recognize(file, {}, { blocks: true, text: false });
  return (data.blocks ?? []).flatMap(({ paragraphs }) => paragraphs).flatMap(({ lines }) => lines);
}

export async function wordsOfLine(line: Picture, language: Language): Promise<Word[]> {
  const lines = await linesIn(toFile(line, MARGIN), language, tesseract.PSM.SINGLE_LINE);
  return lines
    .flatMap(({ words }) => words)
    .map(({ text, confidence }) => ({ text, certainty: confidence / 100 }));
}

/** As one block, a label stays in the same line as an amount far to its right. */
export function linesOfPicture(picture: Picture, language: Language): Promise<Line[]> {
  return linesIn(toFile(picture, 0), language, tesseract.PSM.SINGLE_BLOCK);
}
