import { Loader, Texture } from 'three';
import type { File } from '../../../../shared/contract/files.ts';
import { api, hasStatus } from '../../api/client.ts';
import { parentOf } from '../../browse/browse.ts';
import { previewUrlOf } from '../content.ts';

function decoded(reference: string): string {
  try {
    return decodeURIComponent(reference);
  } catch {
    return reference;
  }
}

/** Where a file that a model names may lie. Exporters often write a path on the artist's own machine. */
function pathsFor(model: File, reference: string): string[] {
  const names = decoded(reference).split(/[\\/]+/);
  const folder = parentOf(model.path);
  const asWritten = names.reduce((path, name, index) => {
    if (name === '..') return parentOf(path);
    return name === '.' || name === '' ? path : `${path}${name}${index < names.length - 1 ? '/' : ''}`;
  }, folder);
  return [...new Set([asWritten, `${folder}${names.at(-1)}`])];
}

/** A file that a model names, if it is in the same storage and the user may read it. Other hosts are never asked. */
export async function findBeside(model: File, reference: string): Promise<File | undefined> {
  for (const path of pathsFor(model, reference)) {
    try {
      return await api.files.lookup({ query: { share: model.share, path } });
    } catch (error) {
      if (![400, 404, 422].some((status) => hasStatus(error, status))) throw error;
    }
  }
  return undefined;
}

function whitePixel(): ImageData {
  return new ImageData(new Uint8ClampedArray([255, 255, 255, 255]), 1, 1);
}

/** Loads a model's textures from the files beside it. A missing one is white, so that the shape still shows. */
export class TexturesBeside extends Loader<Texture> {
  readonly missing: string[] = [];
  readonly #model: File;
  readonly #loads: Promise<unknown>[] = [];

  constructor(model: File) {
    super();
    this.#model = model;
  }

  override load(reference: string, onLoad?: (texture: Texture) => void): Texture {
    const texture = new Texture();
    const loading = this.#imageOf(reference).catch(() => {
      this.missing.push(decoded(reference).slice(0, 100));
      return whitePixel();
    });
    this.#loads.push(
      loading.then((image) => {
        Object.assign(texture, { image, needsUpdate: true });
        onLoad?.(texture);
      }),
    );
    return texture;
  }

  async settled(): Promise<void> {
    await Promise.all(this.#loads);
  }

  async #imageOf(reference: string): Promise<HTMLImageElement> {
    const isInside = /^(data|blob):/.test(reference);
    const file = isInside ? undefined : await findBeside(this.#model, reference);
    if (!isInside && !file) throw new Error('There is no such file.');
    const image = Object.assign(new Image(), { crossOrigin: 'anonymous' });
    image.src = file ? await previewUrlOf(file) : reference;
    await image.decode();
    return image;
  }
}
