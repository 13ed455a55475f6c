import { spawnSync } from 'node:child_process';
import { closeSync, openSync, rmSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { crc32, deflateRawSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { pathsInZip } from '../../../shared/features/archives/names.ts';
import {
  archiveEnd,
  directoryLine,
  entryFooter,
  entryHeader,
} from '../../../shared/features/archives/zip.ts';
import { temporaryFolder } from '../../support/system.ts';

const inFiles = (...paths) => pathsInZip(paths.map((path) => ({ share: 'files', path })));

test.each([
  [['a/b/c.txt', 'a/d.txt'], ['b/c.txt', 'd.txt'], 'a'],
  [['a/b/', 'a/b/c.txt'], ['b/', 'b/c.txt'], 'b'],
  [['', 'a.txt'], ['files/', 'files/a.txt'], 'files'],
  [['x/../../up', 'x//root', 'x/C:\\evil'], ['__/__/up', '_/root', 'C__evil'], 'x'],
  [['A.txt', 'a.txt', 'é', 'e\u0301'], ['A.txt', 'a (2).txt', 'é', 'e\u0301 (2)'], 'files'],
  [['same', 'same/in.txt'], ['same', 'same (2)/in.txt'], 'files'],
  [['nul.txt', 'what?.txt', 'dot.', 'line\n'], ['nul_.txt', 'what_.txt', 'dot_', 'line_'], 'files'],
  [[`${'ü'.repeat(300)}.pdf`], [`${'ü'.repeat(118)}.pdf`], 'files'],
])('%j unpack as %j', (given, paths, title) => {
  expect(inFiles(...given)).toEqual({ paths, title });
});

test('files of two shares lie under their keys', () => {
  const places = ['one', 'two'].map((share) => ({ share, path: 'a.txt' }));
  expect(pathsInZip(places).paths).toEqual(['one/a.txt', 'two/a.txt']);
});

const hasPython = spawnSync('python3', ['--version']).status === 0;

test.skipIf(!hasPython)(
  "Python's zipfile reads an entry that lies beyond 4 GB, with its checksum and time",
  () => {
    const [folder, content] = [temporaryFolder(), Buffer.from('far away')];
    const entry = { name: 'é.txt', size: content.length, modifiedAt: '2026-03-31T10:20:30Z' };
    const packed = deflateRawSync(content);
    const written = { offset: 5e9, crc: crc32(content), packedSize: packed.length };
    const body = Buffer.concat([entryHeader(entry), packed, entryFooter(entry, written)]);
    const line = directoryLine(entry, written);
    const end = archiveEnd({ count: 1, size: line.length, offset: written.offset + body.length });
    // What lies before the entry is a hole, which takes no room.
    const file = openSync(join(folder, 'far.zip'), 'w');
    writeSync(file, Buffer.concat([body, line, end]), { position: written.offset });
    closeSync(file);

    const script = `import zipfile; z = zipfile.ZipFile('far.zip'); i = z.getinfo('\\xe9.txt'); print(z.read(i), i.header_offset, i.date_time)`;
    const { stdout } = spawnSync('python3', ['-c', script], { cwd: folder, encoding: 'utf8' });
    rmSync(folder, { recursive: true });
    expect(stdout.trim()).toBe("b'far away' 5000000000 (2026, 3, 31, 10, 20, 30)");
  },
);
