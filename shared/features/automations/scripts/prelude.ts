/**
 * Runs inside QuickJS before a script. Given the host's functions, it answers one that sets up what
 * `script.d.ts` declares, runs the script, and reports its result and what it did to the file's fields.
 */
export const PRELUDE = `(host) => {
  const { parse, stringify } = JSON;

  // The interpreter's own generator would start from the same state for each script.
  Math.random = () => host.random();

  const show = (value) => {
    if (typeof value !== 'object' || value === null || value instanceof Error) return String(value);
    try {
      return stringify(value);
    } catch {
      return String(value);
    }
  };
  const logger = (level) => (...values) => host.log(level, values.map(show).join(' '));
  globalThis.console = {
    log: logger('info'), info: logger('info'), debug: logger('info'), warn: logger('warn'), error: logger('error'),
  };

  // JSON would turn these into null, and null clears a field.
  function refuseLosses(key, value) {
    const isLost = typeof value === 'number' ? !Number.isFinite(value) : value === null && this[key] instanceof Date;
    if (isLost) throw new TypeError((key || 'A value') + ' is ' + this[key] + ', which cannot be saved.');
    return value;
  }

  const call = async (name, ...values) => {
    const { result, error } = parse(await host.call(name, stringify(values, refuseLosses)));
    if (error) throw Object.assign(new Error(error.message), { code: error.code });
    return result;
  };
  const idOf = (file) => (typeof file === 'object' && file !== null && file.id) || file;
  globalThis.files = { search: (request = {}) => call('search', request) };
  for (const name of ['get', 'similar', 'update', 'readText', 'move', 'copy', 'delete']) {
    files[name] = (file, ...rest) => call(name, idOf(file), ...rest);
  }

  globalThis.fetch = async (address, options = {}) => {
    const { url, status, headers, body } = await call('fetch', String(address), options);
    return {
      url, status, ok: status >= 200 && status < 300,
      headers: { get: (name) => headers[name.toLowerCase()] ?? null },
      text: async () => body,
      json: async () => parse(body),
    };
  };

  globalThis.format = {
    date: (value, options = {}) => host.format('date', stringify([value, options])),
    number: (value, options = {}) => host.format('number', stringify([value, options])),
  };

  const watch = (values, multiple, read) => new Proxy(values, {
    get(target, key) {
      read.add(key);
      if (!multiple.includes(key)) return target[key];
      const entries = (target[key] ??= []);
      if (Array.isArray(entries) && !entries.append) {
        Object.defineProperty(entries, 'append', { value: (...added) => void entries.push(...added.flat()) });
      }
      return entries;
    },
  });

  return async (script, input) => {
    const { scope, multiple } = parse(input);
    const { file } = scope;
    const read = new Set();
    if (file) file.fields = watch(file.fields, multiple, read);
    Object.assign(globalThis, scope);

    const result = await script();
    const keysRead = [...read].filter((key) => typeof key === 'string');
    const fields = file ? stringify({ ...file.fields }, refuseLosses) : '{}';
    return stringify({ result, fields: parse(fields), read: keysRead });
  };
}`;
