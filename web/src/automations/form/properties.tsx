import { Button, NativeSelect, Stack } from '@mantine/core';
import { type ComponentType, type ReactNode, useState } from 'react';
import { type JsonSchema, type OpenApi, resolved, useOpenApi, variantsOf } from '../../api/json-schema.ts';
import { isObject } from '../../model/fields.ts';
import { labelFor } from '../../runs/vocabulary.ts';
import { words } from '../../ui/format.ts';
import type { ControlProps } from './control.ts';
import { NAMED_CONTROLS } from './named-controls.tsx';
import { Amount, Flag, Json, Line, Lines, OneOf, SomeOf } from './plain-controls.tsx';

type Properties = Record<string, unknown>;

/** The schema of one `type` among those of a union. */
export function variantFor(document: OpenApi, union: JsonSchema, type: unknown): JsonSchema {
  return (
    variantsOf(resolved(document, union))?.find((variant) => variant.properties?.type?.const === type) ?? {}
  );
}

/** An object in a property. In a union, its `type` says which properties it has. */
function Nested({ label, description, schema, value, onChange }: ControlProps): ReactNode {
  const document = useOpenApi().data as OpenApi;
  const given = isObject(value) ? value : {};
  const types = variantsOf(schema)?.map((variant) => String(variant.properties?.type?.const));
  // The whole is optional, so nothing in it is required until it is begun.
  const shape = types
    ? variantFor(document, schema, given.type)
    : { ...schema, required: value ? schema.required : [] };
  return (
    <fieldset className="nested wide">
      <legend>{label}</legend>
      <Stack gap="xs">
        {types && (
          <NativeSelect
            aria-label={`Kind of ${label.toLowerCase()}`}
            description={description}
            maw={320}
            data={[
              { value: '', label: 'None' },
              ...types.map((type) => ({ value: type, label: words(type) })),
            ]}
            value={String(given.type ?? '')}
            onChange={({ target }) => onChange(target.value ? { type: target.value } : undefined)}
          />
        )}
        <PropertyForm
          schema={shape}
          value={given}
          onChange={(next) =>
            onChange(Object.values(next).some((part) => part !== undefined) ? next : undefined)
          }
        />
      </Stack>
    </fieldset>
  );
}

function Enumerated(props: ControlProps): ReactNode {
  const { enum: values = [] } = props.schema.items ?? props.schema;
  const choices = values
    .map(String)
    .map((value) => ({ value, label: value === value.toUpperCase() ? value : words(value) }));
  return props.schema.items ? (
    <SomeOf {...props} choices={choices} />
  ) : (
    <OneOf {...props} choices={choices} />
  );
}

function controlFor(name: string, schema: JsonSchema): ComponentType<ControlProps> {
  const named = NAMED_CONTROLS[name];
  if (named) return named;
  if (schema.enum || schema.items?.enum) return Enumerated;
  if (schema.properties || variantsOf(schema)?.every((variant) => variant.properties?.type)) return Nested;
  if (schema.items?.type === 'string') return Lines;
  return { string: Line, boolean: Flag, number: Amount, integer: Amount }[String(schema.type)] ?? Json;
}

interface PropertyFormProps {
  schema: JsonSchema;
  /** Shown first. Without it, all are shown. */
  main?: string[];
  /** Controls that only the caller can give. */
  controls?: Record<string, ComponentType<ControlProps>>;
  value: Properties;
  onChange(value: Properties): void;
}

/** A form made from the API's own description, so that it offers every property that there is. */
export function PropertyForm({ schema, main, controls, value, onChange }: PropertyFormProps): ReactNode {
  const document = useOpenApi().data as OpenApi;
  const { properties = {}, required = [] } = schema;
  const names = [...new Set([...(main ?? []), ...Object.keys(properties)])].filter(
    (name) => name !== 'type' && name in properties,
  );
  const [showsAll, setShowsAll] = useState(main === undefined);
  // A property that is being emptied must not vanish under the cursor.
  const [touched, setTouched] = useState<string[]>([]);
  const shown = names.filter(
    (name) =>
      showsAll || [...(main ?? []), ...required, ...touched].includes(name) || value[name] !== undefined,
  );
  return (
    <div className="columns">
      {shown.map((name) => {
        const property = resolved(document, properties[name] ?? {});
        const Control = controls?.[name] ?? controlFor(name, property);
        return (
          <Control
            key={name}
            name={name}
            label={labelFor(name)}
            description={property.description ?? variantsOf(property)?.[0]?.description}
            required={required.includes(name)}
            schema={property}
            value={value[name]}
            onChange={(next) => {
              if (!touched.includes(name)) setTouched([...touched, name]);
              onChange({ ...value, [name]: next });
            }}
          />
        );
      })}
      {shown.length < names.length && (
        <Button
          className="wide"
          variant="subtle"
          size="compact-xs"
          w="fit-content"
          onClick={() => setShowsAll(true)}
        >
          More options
        </Button>
      )}
    </div>
  );
}
