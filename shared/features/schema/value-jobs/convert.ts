import type { FieldDefinition } from '../../../contract/fields.ts';
import type { JobContext, JobType } from '../../../core/jobs/job.ts';
import { relayKeepsUp } from '../../../core/relay/probe.ts';
import { entryText } from '../../../model/cells/cell-text.ts';
import { settings } from '../../../model/config/settings.ts';
import { plainContext, readEntries, toValue } from '../../../model/field-types/field-values.ts';
import { optionsOf } from '../../../model/field-types/select.ts';
import { fieldTarget, wholeColumn } from '../../../model/filter/columns.ts';
import { some } from '../../../model/filter/condition.ts';
import { type Entry, entriesOf, type Value } from '../../../model/values/value.ts';
import { own } from '../../../util/collections.ts';
import { invalidField } from '../../../util/errors.ts';
import { writeForJob } from '../../bulk/job-write.ts';
import { orFailed, type Visit, type Walk, walkFiles } from '../../bulk/walk.ts';
import { readEntry, styleOf } from '../../sheets/cell-values.ts';
import { BadCell } from '../../sheets/grid.ts';
import { warningsAboutConversion } from '../warnings.ts';
import { type Conversion, requireConvertible } from './checks.ts';

/** A preview lists this many distinct values. Its counts and errors cover all. */
const MAX_PREVIEWED = 1000;

export interface Previewed {
  from: Value;
  to: unknown;
  files: number;
}

type Context = JobContext<Conversion, Walk & { preview?: Previewed[] }>;

function textOf(source: FieldDefinition, target: FieldDefinition, entry: Entry): string {
  const isForPeople = source.type === 'select' && (target.type === 'string' || target.type === 'text');
  const label = isForPeople && optionsOf(source).find(({ key }) => key === entry)?.label;
  return label || entryText(fieldTarget(source), entry);
}

/** Each entry is written as text and read as an import would read it. What is ambiguous needs a locale. */
function convertValue({ viewer, input }: Context, value: Value): unknown {
  const { source, target } = requireConvertible(viewer, input);
  const inputs = entriesOf(value).map((entry) => {
    if (source.type === target.type) return entry;
    const amount =
      source.type === 'money' && target.type === 'number' ? (entry as { amount: number }).amount : entry;
    const cell = typeof amount === 'number' ? amount : textOf(source, target, entry);
    const style = styleOf(fieldTarget(target), [cell], input.locale);
    try {
      return readEntry(cell, {
        target: fieldTarget(target),
        style,
        timeZone: viewer.config.get(settings).timeZone,
        existing: [],
      });
    } catch (error) {
      throw error instanceof BadCell ? invalidField(source.key, error.code, error.message) : error;
    }
  });
  return target.multiple || inputs.length > 1 ? inputs : inputs[0];
}

function notePreview(preview: Previewed[], from: Value, to: unknown): void {
  const known = preview.find((row) => JSON.stringify(row.from) === JSON.stringify(from));
  if (known) known.files++;
  else if (preview.length < MAX_PREVIEWED && JSON.stringify(from).length < 1000)
    preview.push({ from, to, files: 1 });
}

function visit(context: Context, id: string, preview: Previewed[]): Promise<Visit> {
  const { from, to, dryRun } = context.input;
  const { target } = requireConvertible(context.viewer, context.input);
  const about: { file: string; path?: string } = { file: id };
  return orFailed(about, async () => {
    let converted: { value: Value; input: unknown } | undefined;
    const outcome = await writeForJob(context, {
      id,
      dryRun,
      plan(file) {
        about.path = file.path;
        const value = own(file.fields, from);
        converted =
          value === undefined || own(file.fields, to) !== undefined
            ? undefined
            : { value, input: convertValue(context, value) };
        return converted && { changes: { fill: { [to]: converted.input } } };
      },
    });
    if (outcome === 'unchanged') return { count: 'skipped' };
    if (dryRun && converted)
      notePreview(
        preview,
        converted.value,
        toValue(target, readEntries(target, [converted.input].flat(), plainContext()).entries),
      );
    return { count: 'converted' };
  });
}

/** Fills a new field from an old one, which stays as it is. */
export const convertJob: JobType<Conversion, NonNullable<Context['checkpoint']>> = {
  async advance(context) {
    const { source, target } = requireConvertible(context.viewer, context.input);
    // Search names the files, and should know of the values that were written just now.
    if (!context.checkpoint) await relayKeepsUp(context.services);
    const preview = structuredClone(context.checkpoint?.preview ?? []);
    const slice = await walkFiles(context, {
      files: { where: some(wholeColumn(fieldTarget(source))) },
      counts: ['converted', 'skipped'],
      visit: (id) => visit(context, id, preview),
    });
    const previewed = context.input.dryRun && { preview };
    const result = { ...slice.result, warnings: warningsAboutConversion(source, target) };
    return 'checkpoint' in slice
      ? { ...slice, result, checkpoint: { ...slice.checkpoint, ...previewed } }
      : { ...slice, result: { ...result, ...previewed } };
  },
};
