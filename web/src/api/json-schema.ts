import { type UseQueryResult, useQuery } from '@tanstack/react-query';
import { api } from './client.ts';

/** As much of JSON Schema as the API's own document uses. */
export interface JsonSchema {
  $ref?: string;
  type?: string | string[];
  description?: string;
  const?: unknown;
  enum?: unknown[];
  default?: unknown;
  properties?: Record<string, JsonSchema>;
  additionalProperties?: JsonSchema | boolean;
  required?: string[];
  items?: JsonSchema;
  oneOf?: JsonSchema[];
  anyOf?: JsonSchema[];
}

type Content = Record<string, { schema?: JsonSchema }>;

export interface Operation {
  tags: string[];
  summary: string;
  description: string;
  parameters: { name: string; in: string; required?: boolean; description?: string; schema: JsonSchema }[];
  requestBody?: { content: Content };
  responses: Record<string, { content?: Content }>;
}

export interface OpenApi {
  paths: Record<string, Record<string, Operation>>;
  components: { schemas: Record<string, JsonSchema> };
}

export function useOpenApi(): UseQueryResult<OpenApi> {
  return useQuery({
    queryKey: ['openapi'],
    queryFn: async () => (await api.system.openApi()) as unknown as OpenApi,
    staleTime: Number.POSITIVE_INFINITY,
  });
}

export function refName({ $ref }: JsonSchema): string | undefined {
  return $ref?.split('/').at(-1);
}

export function resolved(document: OpenApi, schema: JsonSchema): JsonSchema {
  const { $ref: _ref, ...own } = schema;
  const named = document.components.schemas[refName(schema) ?? ''];
  return named ? { ...resolved(document, named), ...own } : schema;
}

export function variantsOf(schema: JsonSchema): JsonSchema[] | undefined {
  return schema.oneOf ?? schema.anyOf;
}
