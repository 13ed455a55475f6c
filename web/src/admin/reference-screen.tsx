import './reference.css';
import { Button, Stack, Text, TextInput } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import {
  type JsonSchema,
  type OpenApi,
  type Operation,
  refName,
  resolved,
  useOpenApi,
  variantsOf,
} from '../api/json-schema.ts';
import { CopyText } from '../ui/copy-text.tsx';
import { words } from '../ui/format.ts';
import { Tag, type Tone } from '../ui/notice.tsx';
import { Page, Section } from '../ui/page.tsx';
import { Empty, Loaded } from '../ui/states.tsx';

const METHOD_TONES: Record<string, Tone> = {
  get: 'info',
  post: 'good',
  put: 'warn',
  patch: 'warn',
  delete: 'bad',
};

function typeOf(schema: JsonSchema): string {
  const values = schema.enum ?? (schema.const === undefined ? undefined : [schema.const]);
  if (values) return values.map((value) => JSON.stringify(value)).join(' | ');
  if (schema.items) return `list of ${typeOf(schema.items)}`;
  const variants = variantsOf(schema)?.map(typeOf) ?? [schema.type ?? 'any'].flat();
  return refName(schema)?.replace(/Input$/, '') ?? [...new Set(variants)].join(' | ');
}

/** Draws its content only once it is open, since schemas may contain themselves. */
function Fold({ summary, children }: { summary: ReactNode; children(): ReactNode }): ReactNode {
  const [isOpen, setOpen] = useState(false);
  return (
    <details className="fold" onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary className="opens">
        <span className="grow">{summary}</span>
      </summary>
      {isOpen && <div className="fold-body">{children()}</div>}
    </details>
  );
}

function partsOf(document: OpenApi, schema: JsonSchema): [string, JsonSchema, boolean?][] {
  const { items, properties = {}, required, ...rest } = resolved(document, schema);
  if (items) return partsOf(document, items);
  const variants = (variantsOf(rest) ?? []).filter((variant) => partsOf(document, variant).length > 0);
  return [
    ...variants.map((variant): [string, JsonSchema] => [
      String(variant.properties?.type?.const ?? 'or'),
      variant,
    ]),
    ...Object.entries(properties).map(([name, part]): [string, JsonSchema, boolean?] => [
      name,
      part,
      required?.includes(name),
    ]),
  ];
}

function Shape({ document, schema }: { document: OpenApi; schema: JsonSchema }): ReactNode {
  return partsOf(document, schema).map(([name, part, required], index) => {
    const line = (
      <>
        <code>{required === true ? name : `${name}?`}</code> <span className="dim">{typeOf(part)}</span>{' '}
        {part.description}
      </>
    );
    if (partsOf(document, part).length === 0) return <div key={index}>{line}</div>;
    return (
      <Fold key={index} summary={line}>
        {() => <Shape document={document} schema={part} />}
      </Fold>
    );
  });
}

interface Route extends Operation {
  method: string;
  path: string;
}

function RouteDetails({ document, route }: { document: OpenApi; route: Route }): ReactNode {
  const { method, path, description, parameters, requestBody, responses } = route;
  const [status = '', answer] = Object.entries(responses)[0] ?? [];
  const body = requestBody?.content['application/json']?.schema;
  const shapes: Record<string, JsonSchema | undefined> = {
    Parameters: {
      properties: Object.fromEntries(
        parameters.map((given) => [given.name, { description: given.description, ...given.schema }]),
      ),
      required: parameters.filter(({ required }) => required).map(({ name }) => name),
    },
    Body: body,
    [`Answer (${status})`]: answer?.content?.['application/json']?.schema,
  };
  const command = `curl -X ${method.toUpperCase()} "${location.origin}${path}" -H "Authorization: Bearer $FIELDSTONE_TOKEN"`;
  return (
    <Stack gap="xs" py="xs">
      <Text c="dimmed">{description}</Text>
      {Object.entries(shapes).map(
        ([title, schema]) =>
          schema &&
          partsOf(document, schema).length > 0 && (
            <div key={title}>
              <Text fw={600}>{title}</Text>
              <Shape document={document} schema={schema} />
            </div>
          ),
      )}
      <CopyText text={body ? `${command} --json '{}'` : command} />
    </Stack>
  );
}

function Routes({ document, text }: { document: OpenApi; text: string }): ReactNode {
  const routes = Object.entries(document.paths)
    .flatMap(([path, methods]) =>
      Object.entries(methods).map(([method, operation]) => ({ ...operation, method, path })),
    )
    .filter(({ path, summary }) => `${path} ${summary}`.toLowerCase().includes(text.toLowerCase()));
  if (routes.length === 0) return <Empty title="No route matches" />;
  return [...Map.groupBy(routes, ({ tags }) => tags[0] ?? '')].map(([group, members]) => (
    <Section key={group} title={words(group)}>
      <div>
        {members.map((route) => (
          <Fold
            key={route.method + route.path}
            summary={
              <>
                <Tag tone={METHOD_TONES[route.method]}>{route.method.toUpperCase()}</Tag>{' '}
                <code>{route.path}</code> <span className="dim">{route.summary}</span>
              </>
            }
          >
            {() => <RouteDetails document={document} route={route} />}
          </Fold>
        ))}
      </div>
    </Section>
  ));
}

export default function ReferenceScreen(): ReactNode {
  const [text, setText] = useState('');
  const actions = (
    <>
      <TextInput
        aria-label="Find a route"
        placeholder="Find a route"
        value={text}
        onChange={({ target }) => setText(target.value)}
      />
      <Button component="a" href="/v1/openapi.json" download variant="default">
        OpenAPI document
      </Button>
    </>
  );
  return (
    <Page
      title="API reference"
      about="Everything that the console does, it does through these routes."
      actions={actions}
    >
      <Loaded query={useOpenApi()}>{(document) => <Routes document={document} text={text} />}</Loaded>
    </Page>
  );
}
