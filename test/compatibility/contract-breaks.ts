const LOWER_BOUNDS = ['minimum', 'exclusiveMinimum', 'minLength', 'minItems'];
const UPPER_BOUNDS = ['maximum', 'exclusiveMaximum', 'maxLength', 'maxItems'];

function resolved(document, schema) {
  if (!schema?.$ref) return schema ?? {};
  const path = schema.$ref.split('/').slice(1);
  return resolved(
    document,
    path.reduce((node, key) => node?.[key], document),
  );
}

function branchesOf(document, reference) {
  const schema = resolved(document, reference);
  const branches = schema.anyOf ?? schema.oneOf;
  return branches ? branches.flatMap((branch) => branchesOf(document, branch)) : [schema];
}

function valuesOf(schema) {
  return schema.enum ?? ('const' in schema ? [schema.const] : undefined);
}

/** What two schemas differ in by themselves, leaving aside what they contain. */
function* ownBreaks(before, now, isRequest) {
  const types = [now.type ?? []].flat();
  for (const type of [before.type ?? []].flat()) {
    if (types.length > 0 && !types.includes(type)) yield `is no longer ${type}`;
  }
  const values = valuesOf(now);
  if (values && !valuesOf(before) && isRequest) yield 'takes only certain values';
  for (const value of valuesOf(before) ?? [])
    if (values && !values.includes(value)) yield `lost the value ${value}`;

  const [was, is] = [before.required ?? [], now.required ?? []];
  if (!isRequest) {
    for (const name of was) if (!is.includes(name)) yield `may lack ${name}`;
    return;
  }
  for (const name of is) if (!was.includes(name)) yield `requires ${name}`;
  for (const bound of LOWER_BOUNDS)
    if (now[bound] > (before[bound] ?? -Infinity)) yield `has a higher ${bound}`;
  for (const bound of UPPER_BOUNDS)
    if (now[bound] < (before[bound] ?? Infinity)) yield `has a lower ${bound}`;
  if (now.pattern && now.pattern !== before.pattern) yield 'has another pattern';
}

function comparer(released, current, isRequest) {
  const compared = new Map();

  function compareBranch(before, now) {
    const breaks = [...ownBreaks(before, now, isRequest)].map((text) => ` ${text}`);
    for (const [name, schema] of Object.entries(before.properties ?? {})) {
      const inner = now.properties?.[name] ? compare(schema, now.properties[name]) : [' is gone'];
      breaks.push(...inner.map((text) => `.${name}${text}`));
    }
    for (const part of ['items', 'additionalProperties']) {
      if (typeof before[part] === 'object' && typeof now[part] === 'object')
        breaks.push(...compare(before[part], now[part]).map((text) => `[]${text}`));
    }
    return breaks;
  }

  /** Each branch of the released schema must live on in one of the current. Schemas may contain themselves. */
  function compare(before, now) {
    const pair = before.$ref && now.$ref && `${before.$ref} ${now.$ref}`;
    if (compared.has(pair)) return compared.get(pair);
    if (pair) compared.set(pair, []);
    const breaks = branchesOf(released, before).flatMap((branch) => {
      const attempts = branchesOf(current, now).map((candidate) => compareBranch(branch, candidate));
      return attempts.reduce((best, attempt) => (attempt.length < best.length ? attempt : best));
    });
    if (pair) compared.set(pair, breaks);
    return breaks;
  }
  return compare;
}

/** An operation's parameters and body as one schema, and its answers as another. */
function schemasOf({ parameters = [], requestBody, responses }) {
  const json = (part) => part?.content?.['application/json']?.schema ?? {};
  const inputs = [
    ...parameters,
    { name: 'body', required: requestBody?.required, schema: json(requestBody) },
  ];
  return {
    request: {
      properties: Object.fromEntries(inputs.map(({ name, schema }) => [name, schema])),
      required: inputs.filter(({ required }) => required).map(({ name }) => name),
    },
    response: {
      properties: Object.fromEntries(Object.entries(responses).map(([status, part]) => [status, json(part)])),
    },
  };
}

/** Every way in which a program written against one OpenAPI document could fail against the next. */
export function contractBreaks(released, current) {
  const compare = {
    request: comparer(released, current, true),
    response: comparer(released, current, false),
  };
  return Object.entries(released.paths).flatMap(([path, operations]) =>
    Object.entries(operations).flatMap(([method, before]) => {
      const name = `${method.toUpperCase()} ${path}`;
      const now = current.paths[path]?.[method];
      // The client's method names come from the operation's id.
      if (now?.operationId !== before.operationId) return [`${name} is gone`];
      return ['request', 'response'].flatMap((side) =>
        compare[side](schemasOf(before)[side], schemasOf(now)[side]).map((text) => `${name} ${side}${text}`),
      );
    }),
  );
}
