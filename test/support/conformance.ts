import { Ajv2020 } from 'ajv/dist/2020.js';
import { PATIENCE_MS, retryingFetch } from '../../shared/contract/retries.ts';

const PROBLEM = { $ref: '#/components/responses/Problem' };

function fitsTemplate(template, path) {
  const [parts, segments] = [template.split('/'), path.split('/')];
  const fits = (part, at) => (part.startsWith('{') ? segments[at] !== '' : part === segments[at]);
  return parts.length === segments.length && parts.every(fits);
}

function countParameters(template) {
  return template.split('{').length - 1;
}

function fitsMediaType(range, type) {
  return range.endsWith('/*') ? type.startsWith(range.slice(0, -1)) : range === type;
}

/** Judges answers by an OpenAPI document alone, as a client that was generated from it would. */
export class Conformance {
  #document;
  // Formats are left to the patterns that the document gives beside them.
  #ajv = new Ajv2020({ strict: false, validateFormats: false, inlineRefs: false });
  #validators = new Map();

  constructor(document) {
    this.#document = document;
    this.#ajv.addSchema({ components: document.components }, 'document');
  }

  /** How an answer departs from the document, or nothing if it conforms. */
  faultOf({ method, path, status, contentType, text }) {
    const response = this.#responseFor(method, path, status);
    if (!response) return `the status ${status} is not documented`;
    if (!response.content) return text === '' ? undefined : 'it has a body, and none is documented';

    const type = (contentType ?? '').split(';')[0];
    const range = Object.keys(response.content).find((candidate) => fitsMediaType(candidate, type));
    if (!range) return `the content type "${type}" is not documented`;
    // An answer to HEAD has no body to judge.
    if (!type.endsWith('json') || method === 'HEAD') return undefined;

    let body;
    try {
      body = JSON.parse(text);
    } catch {
      return 'the body is not JSON';
    }
    const validate = this.#validatorFor(response.content[range].schema ?? true);
    return validate(body) ? undefined : this.#ajv.errorsText(validate.errors, { dataVar: 'body' });
  }

  /** `default` is described as a refusal, so it vouches for no other status. It is all that an unknown route may answer. */
  #responseFor(method, path, status) {
    const { paths, components } = this.#document;
    const [template] = Object.keys(paths)
      .filter((candidate) => paths[candidate][method.toLowerCase()] && fitsTemplate(candidate, path))
      .sort((left, right) => countParameters(left) - countParameters(right));
    const responses = template ? paths[template][method.toLowerCase()].responses : { default: PROBLEM };
    const response =
      responses[status] ?? responses[`${String(status)[0]}XX`] ?? (status >= 400 && responses.default);
    return response.$ref ? components.responses[response.$ref.split('/').at(-1)] : response;
  }

  #validatorFor(schema) {
    if (!this.#validators.has(schema)) {
      const text = JSON.stringify(schema).replaceAll('"#/components/', '"document#/components/');
      this.#validators.set(schema, this.#ajv.compile(JSON.parse(text)));
    }
    return this.#validators.get(schema);
  }
}

let served;

const patientFetch = retryingFetch(fetch, { retries: 0, patienceMs: PATIENCE_MS });

/** Every system serves the same document but for its address, so a process fetches and compiles it once. */
async function servedAt(origin) {
  if (!served) {
    const response = await patientFetch(`${origin}/v1/openapi.json`);
    if (!response.ok) throw new Error(`The OpenAPI document was answered with ${response.status}.`);
    const document = await response.json();
    served ??= new Conformance(document);
  }
  return served;
}

/** Like `fetch`, and rejects an answer from /v1 that departs from the served OpenAPI document. */
export async function conformingFetch(url, init = {}) {
  const response = await fetch(url, init);
  const { origin, pathname: path } = new URL(response.url);
  if (!path.startsWith('/v1/')) return response;

  const { method = 'GET' } = init;
  const { status, headers } = response;
  const text = await response.clone().text();
  const answer = { method, path, status, contentType: headers.get('content-type'), text };
  const fault = (await servedAt(origin)).faultOf(answer);
  if (fault) {
    throw new Error(`The ${status} to ${method} ${path} departs from the OpenAPI document: ${fault}.`);
  }
  return response;
}
