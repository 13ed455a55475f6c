import type { File } from '../../../../shared/contract/files.ts';
import { loadModel } from './load.ts';
import { Stage } from './stage.ts';

const canvas = document.createElement('canvas');
let stage: Stage | undefined;

/** Draws a model on a canvas that the next call draws over. */
export async function drawStill(
  file: File,
  size: { width: number; height: number },
): Promise<HTMLCanvasElement> {
  stage ??= new Stage(canvas);
  stage.resize(size.width, size.height);
  stage.show((await loadModel(file)).object);
  stage.render();
  stage.clear();
  return canvas;
}
