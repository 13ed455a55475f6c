import { presentFile } from '../../../core/files/present.ts';
import type { Services } from '../../../core/services.ts';
import { viewerOf } from '../../../model/access/viewer.ts';
import { SYSTEM } from '../../../model/files/caller.ts';
import type { FileState } from '../../../model/files/record.ts';
import { messageOf } from '../../../util/errors.ts';
import { quote } from '../../../util/text.ts';
import { contextFor } from '../../extensions/context.ts';
import { reportError } from '../../extensions/lifecycle.ts';
import { extensionsOf, isExtensionFind } from '../../extensions/load.ts';
import type { Extension, ExtractorDefinition } from '../../extensions/types.ts';
import { exactly, type Findings, Unreadable } from '../findings.ts';
import type { Extractor } from './extractor.ts';

function giving(names: string[], read: Extractor['read']): Extractor {
  return { gives: Object.fromEntries(names.map((name) => [name, 'any'])), read };
}

function adapt(
  services: Services,
  file: FileState,
  extension: Extension,
  { finds, extract }: ExtractorDefinition,
): Extractor {
  return giving(finds, async ({ source }) => {
    const system = viewerOf(await services.config.current(), SYSTEM);
    const context = contextFor(services, extension, system, { readOnly: true });
    const given = { file: await presentFile(services, system, file), bytes: () => source.bytes() };
    try {
      const found = await extract(given, context);
      const findings: Findings = {};
      for (const name of finds) {
        const exact = exactly(`extension:${extension.name}`, { [name]: found[name]?.value ?? undefined })[
          name
        ];
        const { confidence = 1, text } = found[name] ?? {};
        if (exact) findings[name] = { ...exact, confidence, text: text ?? exact.text };
      }
      return { findings };
    } catch (error) {
      if (error instanceof Unreadable) throw error;
      await reportError(services, 'An extractor of an extension failed.', { error, file: file.id });
      throw new Unreadable('unavailable', `The extension ${extension.name} threw: ${messageOf(error)}`);
    }
  });
}

/** The extensions' extractors for one file, and one that reports the `wanted` names which none of them finds. */
export async function extensionExtractors(
  services: Services,
  file: FileState,
  wanted: string[],
): Promise<Extractor[]> {
  const known = (await extensionsOf(services)).flatMap((extension) =>
    (extension.extractors ?? []).map((definition) => adapt(services, file, extension, definition)),
  );
  const unknown = wanted.filter((name) => isExtensionFind(name) && !known.some(({ gives }) => name in gives));
  const missing = giving(unknown, () => {
    const detail = `No extension finds ${unknown.map(quote).join(', ')}.`;
    return Promise.reject(new Unreadable('unavailable', detail));
  });
  return [...known, missing];
}
