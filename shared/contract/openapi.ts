import * as z from 'zod';
import { ProblemBody } from './common.ts';
import { allRoutes, type NamedRoute } from './index.ts';
import type { OtherAnswer, RouteAccess, RouteDefinition } from './route.ts';

type Json = Record<string, unknown>;

const ACCESS: Record<RouteAccess, string> = {
  public: 'Needs no token.',
  user: 'For any user.',
  read: 'Needs read access.',
  write: 'Needs write access.',
  manage: 'Needs admin access to the folder.',
  admin: 'For workspace admins.',
};

const GatewayRefusal = z
  .object({ message: z.string() })
  .describe('API Gateway refused the request itself: it is too large, came too fast or took too long.');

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
  const problem = problemContent(components);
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
    responses: responses(route, components),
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

function problemContent(components: Components): Json {
  return {
    'application/problem+json': { schema: components.convert(ProblemBody, 'output') },
    'application/json': { schema: components.convert(GatewayRefusal, 'output') },
  };
}

function contentOf({ response, rawResponse }: OtherAnswer, components: Components): Json | undefined {
  if (rawResponse) return { [rawResponse]: {} };
  return response && { 'application/json': { schema: components.convert(response, 'output') } };
}

function responses(route: RouteDefinition, components: Components): Json {
  const usual = route.response || route.rawResponse ? (route.status ?? 200) : 204;
  const answers: Record<string, OtherAnswer> = {
    [usual]: { ...route, description: usual === 202 ? 'Accepted' : 'Done' },
    ...route.otherAnswers,
  };
  const described = Object.entries(answers).map(([status, answer]) => {
    const own = contentOf(answer, components);
    // A range hides `default`, and a malformed request still gets a problem.
    const content = status === '4XX' ? { ...own, ...problemContent(components) } : own;
    return [status, { description: answer.description, content }];
  });
  return { ...Object.fromEntries(described), default: { $ref: '#/components/responses/Problem' } };
}
