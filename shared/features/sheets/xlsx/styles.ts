import { DECLARATION, escaped, MAIN_NAMESPACE } from './xml.ts';

/** The styles that every export has. Each number format that its cells use adds one. */
export const STYLES = { general: 0, header: 1, text: 2 };
const FIXED_STYLES = Object.keys(STYLES).length;

const TEXT_FORMAT = 49;
const FIRST_OWN_FORMAT = 164;

/** Adds the format to those of the workbook, if it is new. */
export function styleFor(formats: string[], format: string): number {
  if (!formats.includes(format)) formats.push(format);
  return FIXED_STYLES + formats.indexOf(format);
}

function style(format: number, isHeader = false): string {
  const look = isHeader ? 'fontId="1" fillId="2" applyFont="1" applyFill="1"' : 'fontId="0" fillId="0"';
  return `<xf numFmtId="${format}" ${look} borderId="0" xfId="0" applyNumberFormat="1"/>`;
}

function listOf(name: string, items: string[]): string {
  return items.length === 0 ? '' : `<${name} count="${items.length}">${items.join('')}</${name}>`;
}

export function stylesXml(formats: string[]): string {
  const font = '<sz val="11"/><name val="Calibri"/>';
  const grey = '<patternFill patternType="solid"><fgColor rgb="FFEDEDED"/></patternFill>';
  const fills = ['<patternFill patternType="none"/>', '<patternFill patternType="gray125"/>', grey];
  const own = formats.map(
    (code, at) => `<numFmt numFmtId="${FIRST_OWN_FORMAT + at}" formatCode="${escaped(code)}"/>`,
  );
  const fixed = [style(0), style(TEXT_FORMAT, true), style(TEXT_FORMAT)];
  return [
    `${DECLARATION}<styleSheet ${MAIN_NAMESPACE}>`,
    listOf('numFmts', own),
    listOf('fonts', [`<font>${font}</font>`, `<font><b/>${font}</font>`]),
    listOf(
      'fills',
      fills.map((fill) => `<fill>${fill}</fill>`),
    ),
    listOf('borders', ['<border><left/><right/><top/><bottom/><diagonal/></border>']),
    listOf('cellStyleXfs', ['<xf numFmtId="0" fontId="0" fillId="0" borderId="0"/>']),
    listOf('cellXfs', [...fixed, ...formats.map((_code, at) => style(FIRST_OWN_FORMAT + at))]),
    listOf('cellStyles', ['<cellStyle name="Normal" xfId="0" builtinId="0"/>']),
    '</styleSheet>',
  ].join('');
}
