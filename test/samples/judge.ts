import { DEFAULT_THRESHOLD } from '../../shared/features/extraction/targets.ts';

const KEY_NAMES = ['invoice.number', 'invoice.date', 'invoice.total'];
const ESTIMATING_READERS = ['layout', 'ocr'];

/** `total` stands for `invoice.total`, and `lineCount` for the number of `invoice.lines`. */
export function nameFor(key, names) {
  if (key === 'lineCount') return 'invoice.lines';
  return names.find((name) => name === key || name.endsWith(`.${key}`));
}

/** Sets of answers differ in how they write a name's case, spaces and dots. */
function lettersOf(name) {
  return String(name)
    .toLowerCase()
    .replace(/[^\p{L}\d]/gu, '');
}

function isSame(value, expected, isName) {
  if (Array.isArray(value) && !Array.isArray(expected)) return value.length === expected;
  if (typeof value === 'number') return expected !== null && value === Number(expected);
  if (isName) return lettersOf(value) === lettersOf(expected);
  return JSON.stringify(value) === JSON.stringify(expected);
}

/** Each expected value is `right`, `wrong`, `missed`, or rightly `absent`. A suggestion counts as not written. */
export function judge(path, answers, findings, names) {
  const readers = Object.values(findings).map(({ extractor }) => extractor);
  const isExact = readers.length > 0 && !readers.some((reader) => ESTIMATING_READERS.includes(reader));
  return Object.entries(answers).flatMap(([key, expected]) => {
    const name = nameFor(key, names);
    if (!name) return [];
    const finding = findings[name];
    let verdict = expected === null || (key === 'lineCount' && expected === 0) ? 'absent' : 'missed';
    if (finding?.confidence >= DEFAULT_THRESHOLD)
      verdict = isSame(finding.value, expected, /seller$|buyer$/.test(name)) ? 'right' : 'wrong';
    return [{ path, name, expected, finding, verdict, isExact }];
  });
}

export function tally(results) {
  const count = (verdict, among = results) => among.filter((result) => result.verdict === verdict).length;
  const keyResults = results.filter(({ name, verdict }) => KEY_NAMES.includes(name) && verdict !== 'absent');
  return {
    right: count('right'),
    wrong: count('wrong'),
    missed: count('missed'),
    absent: count('absent'),
    keyRight: count('right', keyResults),
    keyCount: keyResults.length,
  };
}

function percent(part, whole) {
  return `${part} of ${whole} (${whole === 0 ? '0' : ((100 * part) / whole).toFixed(1)}%)`;
}

/** Prints the results, and answers whether they meet the bar: with `strict`, every value right. */
export function report(title, results, { strict = false, verbose = false } = {}) {
  console.log(`\n${title}`);
  for (const { path, name, expected, finding, verdict } of results) {
    if (!verbose && (verdict === 'right' || verdict === 'absent')) continue;
    const found = finding
      ? `${JSON.stringify(finding.value).slice(0, 200)} at ${finding.confidence}`
      : 'nothing';
    console.log(`  ${verdict}: ${path} ${name}: expected ${JSON.stringify(expected)}, found ${found}`);
  }
  const rows = [...Map.groupBy(results, ({ name }) => name)].map(([name, group]) => [name, tally(group)]);
  console.table(Object.fromEntries(rows), ['right', 'wrong', 'missed', 'absent']);

  const { right, wrong, missed, keyRight, keyCount } = tally(results);
  if (keyCount > 0) console.log(`Number, date and total right: ${percent(keyRight, keyCount)}`);
  console.log(`Written values that are wrong: ${percent(wrong, right + wrong)}`);
  const passed =
    right > 0 &&
    (strict ? wrong + missed === 0 : keyRight >= 0.9 * keyCount && wrong < 0.03 * (right + wrong));
  console.log(
    `${passed ? 'Passed' : 'Failed'}: the bar is ${strict ? 'every value right' : '90% right and under 3% wrong'}.`,
  );
  return passed;
}
