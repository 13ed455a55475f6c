/** The records of a ZIP file. They are written here because no library can stop and go on in another process. */

export interface ZipEntry {
  /** A folder's ends in "/". */
  name: string;
  modifiedAt: string;
  size: number;
}

/** What is known of an entry once its content is written. */
export interface Written {
  /** Where its header begins. */
  offset: number;
  crc: number;
  packedSize: number;
}

type Field = [bytes: 1 | 2 | 4 | 8, value: number];

const [MAX_16, MAX_32] = [0xffff, 0xffff_ffff];

/** From here on an entry gets 64-bit sizes. Its header is written before anyone knows how much packing adds. */
const LARGE_FROM = 0xf000_0000;

const [VERSION_DEFLATE, VERSION_ZIP64, MADE_ON_UNIX] = [20, 45, 0x0300];
const [SIZES_FOLLOW, UTF8_NAME] = [0x0008, 0x0800];
const [STORED, DEFLATED] = [0, 8];
const [ZIP64_EXTRA, TIME_EXTRA] = [0x0001, 0x5455];

/** Unix modes in the upper half, and the mark of a folder for Windows in the lower. */
const [FILE_ATTRIBUTES, FOLDER_ATTRIBUTES] = [0o100644 * 0x1_0000, 0o040755 * 0x1_0000 + 0x10];

function record(...fields: Field[]): Buffer {
  const buffer = Buffer.alloc(fields.reduce((sum, [bytes]) => sum + bytes, 0));
  let at = 0;
  for (const [bytes, value] of fields) {
    at = bytes === 8 ? buffer.writeBigUInt64LE(BigInt(value), at) : buffer.writeUIntLE(value, at, bytes);
  }
  return buffer;
}

export function isFolder({ name }: ZipEntry): boolean {
  return name.endsWith('/');
}

function zip64Extra(values: number[]): Buffer {
  if (values.length === 0) return Buffer.alloc(0);
  return record([2, ZIP64_EXTRA], [2, 8 * values.length], ...values.map((value): Field => [8, value]));
}

/** The old time field has no zone. This one is in UTC, and programs prefer it. */
function timeExtra({ modifiedAt }: ZipEntry): Buffer {
  const seconds = Math.min(MAX_32, Math.max(0, Math.floor(Date.parse(modifiedAt) / 1000)));
  return record([2, TIME_EXTRA], [2, 5], [1, 1], [4, seconds]);
}

/** The fields that an entry's header and its line in the directory both begin with. */
function commonFields(entry: ZipEntry, isZip64: boolean): Field[] {
  const time = new Date(Math.max(Date.parse(entry.modifiedAt), Date.UTC(1980, 0)));
  return [
    [2, isZip64 ? VERSION_ZIP64 : VERSION_DEFLATE],
    [2, isFolder(entry) ? UTF8_NAME : UTF8_NAME | SIZES_FOLLOW],
    [2, isFolder(entry) ? STORED : DEFLATED],
    [2, (time.getUTCHours() << 11) | (time.getUTCMinutes() << 5) | (time.getUTCSeconds() >> 1)],
    [2, ((time.getUTCFullYear() - 1980) << 9) | ((time.getUTCMonth() + 1) << 5) | time.getUTCDate()],
  ];
}

export function entryHeader(entry: ZipEntry): Buffer {
  const isLarge = entry.size >= LARGE_FROM;
  const name = Buffer.from(entry.name);
  const extra = Buffer.concat([zip64Extra(isLarge ? [0, 0] : []), timeExtra(entry)]);
  const size: Field = [4, isLarge ? MAX_32 : 0];
  const start = record([4, 0x0403_4b50], ...commonFields(entry, isLarge), [4, 0], size, size);
  return Buffer.concat([start, record([2, name.length], [2, extra.length]), name, extra]);
}

export function entryFooter(entry: ZipEntry, { crc, packedSize }: Written): Buffer {
  if (isFolder(entry)) return Buffer.alloc(0);
  const width = entry.size >= LARGE_FROM ? 8 : 4;
  return record([4, 0x0807_4b50], [4, crc], [width, packedSize], [width, entry.size]);
}

export function directoryLine(entry: ZipEntry, { offset, crc, packedSize }: Written): Buffer {
  const isZip64 = entry.size >= LARGE_FROM || offset >= MAX_32;
  const narrow = (value: number): Field => [4, isZip64 ? MAX_32 : value];
  const name = Buffer.from(entry.name);
  const extra = Buffer.concat([
    zip64Extra(isZip64 ? [entry.size, packedSize, offset] : []),
    timeExtra(entry),
  ]);
  const line = record(
    [4, 0x0201_4b50],
    [2, MADE_ON_UNIX | VERSION_ZIP64],
    ...commonFields(entry, isZip64),
    [4, crc],
    narrow(packedSize),
    narrow(entry.size),
    [2, name.length],
    [2, extra.length],
    [2, 0], // The length of a comment
    [2, 0], // The disk
    [2, 0], // Internal attributes
    [4, isFolder(entry) ? FOLDER_ATTRIBUTES : FILE_ATTRIBUTES],
    narrow(offset),
  );
  return Buffer.concat([line, name, extra]);
}

/** What follows the directory, which has `count` lines in `size` bytes from `offset` on. */
export function archiveEnd({ count, size, offset }: { count: number; size: number; offset: number }): Buffer {
  const shortCount: Field = [2, Math.min(count, MAX_16)];
  const end = record(
    [4, 0x0605_4b50],
    [4, 0],
    shortCount,
    shortCount,
    [4, size],
    [4, Math.min(offset, MAX_32)],
    [2, 0],
  );
  if (count < MAX_16 && offset < MAX_32) return end;
  const versions: Field[] = [
    [2, MADE_ON_UNIX | VERSION_ZIP64],
    [2, VERSION_ZIP64],
  ];
  const wideEnd = record(
    [4, 0x0606_4b50],
    [8, 44],
    ...versions,
    [8, 0],
    [8, count],
    [8, count],
    [8, size],
    [8, offset],
  );
  const locator = record([4, 0x0706_4b50], [4, 0], [8, offset + size], [4, 1]);
  return Buffer.concat([wideEnd, locator, end]);
}
