import * as z from 'zod';
import { ProblemBody } from './common.ts';
import { allRoutes, type NamedRoute } from './index.ts';
import type { RouteAccess, RouteDefinition } from './route.ts';

type Json = Record<string, unknown>;

const ACCESS: Record<RouteAccess, string> = {
  public: 'Needs no token.',
  user: 'For any user.',
  read: 'Needs read access.',
  write: 'Needs write access.',
  manage: 'Needs admin access to the folder.',
  admin: 'For workspace admins.',
};

/** Converts zod schemas, and gathers the named ones so that each stands in the document once. */
class Components {
  readonly schemas: Json = {};

  convert(schema: z.ZodType, io: 'input' | 'output'): Json {
    // What is sent may leave out defaults and must not add properties, so the two forms differ.
    const suffix = io === 'input' ? 'Input' : '';
    const wrapped = z.toJSONSchema(z.object({ value: schema }), { io, unrepresentable: 'any' });
    const text = JSON.stringify(wrapped).replace(/"#\/\$defs\/(\w+)"/g, `"#/components/schemas/$1${suffix}"`);
    const { properties, $defs = {} } = JSON.parse(text);
    for (const [name, { id: _id, ...definition }] of Object.entries<Json>($defs)) {
      this.schemas[`${name}${suffix}`] = definition;
    }
    return properties.value;
  }
}

export function openApiDocument(url: string): Json {
  const components = new Components();
  const paths: Record<string, Json> = {};
  for (const named of allRoutes()) {
    const { path, method } = named.route;
    paths[path] = { ...paths[path], [method.toLowerCase()]: operation(named, components) };
  }
  const problem = { 'application/problem+json': { schema: components.convert(ProblemBody, 'output') } };
  return {
    openapi: '3.1.0',
    info: { title: 'Fieldstone', version: '1', license: { name: 'MIT', identifier: 'MIT' } },
    servers: [{ url }],
    security: [{ bearer: [] }],
    paths,
    components: {
      securitySchemes: { bearer: { type: 'http', scheme: 'bearer' } },
      responses: { Problem: { description: 'A refusal, with every fault found', content: problem } },
      schemas: components.schemas,
    },
  };
}

function operation({ group, name, route }: NamedRoute, components: Components): Json {
  return {
    operationId: `${group}.${name}`,
    tags: [group],
    summary: route.summary,
    description: ACCESS[route.access],
    ...(route.access === 'public' && { security: [] }),
    parameters: [
      ...parameters('path', route.params, components),
      ...parameters('query', route.query, components),
      ...headers(route),
    ],
    requestBody: requestBody(route, components),
    responses: { ...success(route, components), default: { $ref: '#/components/responses/Problem' } },
  };
}

function parameters(
  place: 'path' | 'query',
  object: z.ZodObject | undefined,
  components: Components,
): Json[] {
  return Object.entries<z.ZodType>(object?.shape ?? {}).map(([name, schema]) => ({
    name,
    in: place,
    required: place === 'path' || !schema.safeParse(undefined).success,
    schema: components.convert(schema, 'input'),
  }));
}

function headers(route: RouteDefinition): Json[] {
  const resendable = route.access !== 'public' && (route.method === 'POST' || route.method === 'PATCH');
  const descriptions = {
    'If-Match': route.conditional && 'The version that the write expects, in double quotes.',
    'Idempotency-Key': resendable && 'Makes the request safe to resend.',
    Prefer: route.waits && 'wait=N waits up to N seconds, at most 25, for the work to end.',
  };
  return Object.entries(descriptions)
    .filter(([, description]) => description)
    .map(([name, description]) => ({ name, in: 'header', description, schema: { type: 'string' } }));
}

function requestBody({ body, rawBody }: RouteDefinition, components: Components): Json | undefined {
  if (rawBody) return { content: Object.fromEntries(rawBody.map((type) => [type, {}])) };
  if (!body) return undefined;
  const content = { 'application/json': { schema: components.convert(body, 'input') } };
  return { required: !body.safeParse({}).success, content };
}

function success({ response, rawResponse, status = 200 }: RouteDefinition, components: Components): Json {
  if (rawResponse) return { [status]: { description: 'Done', content: { [rawResponse]: {} } } };
  if (!response) return { 204: { description: 'Done' } };
  const content = { 'application/json': { schema: components.convert(response, 'output') } };
  return { [status]: { description: status === 202 ? 'Accepted' : 'Done', content } };
}
