import { OWNER } from '../../local/cloud/credentials.ts';

/** What a call needed, as lines of `function action resource`. Ids in keys are blanked to keep the lines few. */
export function needsOf({ principal, permissions }) {
  if (principal === OWNER) return [];
  return permissions.map(({ action, resource }) => {
    const general = resource.replace(/[0-9a-f]{24,}/g, 'id').replace(/\d{1,11}(?=[^:]*$)/g, '0');
    // To the simulator, a wildcard in a key would ask about every key that it matches.
    return `${principal} ${action} ${general.replace(/[*?\s]/g, '_')}`;
  });
}
