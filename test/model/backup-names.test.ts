import { expect, test } from 'vitest';
import { isBackupOf } from '../../shared/model/files/backup-names.ts';
import { compileRules } from '../../shared/model/ignore/matcher.ts';

const isBackup = (path) => isBackupOf({ share: 'files', path }, { share: 'files', path: 'docs/plan.txt' });

test.each([
  ...[
    'plan.txt~',
    'plan.txz~',
    'plan.txt.~3~',
    '~plan.txt',
    'plan~.txt',
    '#plan.txt#',
    '.plan.txt',
    '.plan.txt.kate-swp',
  ],
  ...[
    'plan.bak',
    'plan.BAK',
    'plan.txt.bak',
    'plan.bak.txt',
    'plan.txt.orig',
    'plan.txt.old',
    'plan.txt.save',
    'plan.txt1',
  ],
  ...[
    'plan.txt___jb_old___',
    'plan.txt~RF1a2b.TMP',
    '~WRL0001.tmp',
    '4F2A91C0',
    'sedX1b2c3',
    'plan.txt.20260101',
    'plan.txt.1',
  ],
  ...[
    'Backup of plan.txt',
    'plan (old).txt',
    'plan.txt.sb-1a2b/plan.txt',
    '.history/plan.txt',
    '../backups/plan.txt~',
  ],
])('%s is a backup of plan.txt', (name) =>
  expect(isBackup(`docs/${name}`.replace('docs/../', ''))).toBe(true),
);

test.each([
  'docs/plan-2026.txt',
  'docs/final.txt',
  'docs/plan.md',
  'docs/plan.docx',
  'docs/old house.txt',
  'filed/plan.txt',
  'old/plan.txt',
  'bin/tool',
])('%s is a move', (path) => expect(isBackup(path)).toBe(false));

test.each([
  ['NFC', 'NFD'],
  ['NFD', 'NFC'],
])('an ignore rule in %s covers a path in %s', (rule, path) => {
  const isIgnored = compileRules('Entwürfe/\nr?sumé.txt'.normalize(rule));
  expect(
    ['Entwürfe/a.txt', 'résumé.txt', 'Entwurfe/a.txt'].map((each) => isIgnored(each.normalize(path))),
  ).toEqual([true, true, false]);
});
