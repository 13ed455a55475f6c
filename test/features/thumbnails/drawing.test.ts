import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { drawApart } from '../../../shared/features/thumbnails/drawing/processes.ts';
import { inTurn } from '../../../shared/features/thumbnails/drawing/turns.ts';
import { limits } from '../../../shared/features/thumbnails/limits.ts';
import { temporaryFolder } from '../../support/system.ts';
import { svg } from './pictures.ts';

const folder = temporaryFolder();
afterAll(() => rmSync(folder, { recursive: true }));

function draw(name, content) {
  writeFileSync(join(folder, name), content);
  return drawApart({ path: join(folder, name), side: 320 });
}

test('a picture that would take minutes is stopped, and the next is drawn', async () => {
  const noisy = '<rect width="2" height="1" filter="url(#noise)"/>'.repeat(20_000);
  const endless = svg().replace(
    '</svg>',
    `<filter id="noise"><feTurbulence baseFrequency="9" numOctaves="9"/></filter>${noisy}</svg>`,
  );
  const { drawingMs } = limits;
  limits.drawingMs = 600;
  const stopped = await draw('endless', endless).finally(() => Object.assign(limits, { drawingMs }));
  expect(stopped).toEqual({ obstacle: 'Drawing took too long.', mayPass: true });
  expect(await draw('plain', svg())).toHaveProperty('image');
});

test('work that does not end lets the work behind it through', async () => {
  const stuck = Promise.withResolvers();
  const slow = Array.from({ length: limits.atOnce }, () => inTurn(() => stuck.promise));
  expect(await inTurn(async () => 'done')).toBe('done');
  stuck.resolve();
  await Promise.all(slow);
});
