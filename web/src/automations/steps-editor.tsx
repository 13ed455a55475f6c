import { Button, Group, Menu, Stack } from '@mantine/core';
import { IconPlus, IconTrash } from '@tabler/icons-react';
import { type ReactNode, use, useState } from 'react';
import type { Step } from '../../../shared/contract/steps.ts';
import { type OpenApi, useOpenApi } from '../api/json-schema.ts';
import { entriesOf } from '../model/fields.ts';
import { STEPS, stepName } from '../runs/vocabulary.ts';
import { IconButton } from '../ui/page.tsx';
import { Sortable } from '../ui/sortable.tsx';
import { type ControlProps, unlessEmpty } from './form/control.ts';
import { SurroundingsContext } from './form/destinations-control.tsx';
import { PropertyForm, variantFor } from './form/properties.tsx';

function Branch({ label, value, onChange }: ControlProps): ReactNode {
  return (
    <fieldset className="nested wide">
      <legend>{label}</legend>
      <StepsEditor
        isBranch
        steps={entriesOf(value) as Step[]}
        onChange={(steps) => onChange(unlessEmpty(steps))}
      />
    </fieldset>
  );
}

const CONTROLS = { onFailure: Branch, onReject: Branch };

interface StepsEditorProps {
  steps: Step[];
  /** These steps follow a failure or a rejection, and have no branches of their own. */
  isBranch?: boolean;
  onChange(steps: Step[]): void;
}

export function StepsEditor({ steps, isBranch, onChange }: StepsEditorProps): ReactNode {
  const document = useOpenApi().data as OpenApi;
  const union = { $ref: isBranch ? 'PlainStepInput' : 'StepInput' };
  // Steps have no ids, so their forms start afresh whenever one changes its place.
  const [arrangement, setArrangement] = useState(0);
  const rearrange = (next: Step[]): void => {
    setArrangement(arrangement + 1);
    onChange(next);
  };
  const outer = use(SurroundingsContext);
  const surroundingsOf = (step: Step): typeof outer => {
    const { share = outer.share, path } = step as { share?: string; path?: string };
    return { ...outer, share, step: step.type, stepPath: path };
  };
  const card = (step: Step, handle: ReactNode, index: number): ReactNode => (
    <Stack className="card" gap="xs" role="group" aria-label={`Step ${index + 1}`}>
      <Group gap="xs">
        <span className="step-number">{index + 1}</span>
        <b className="grow">{stepName(step.type)}</b>
        {handle}
        <IconButton
          small
          label={`Remove step ${index + 1}`}
          onClick={() => rearrange(steps.toSpliced(index, 1))}
        >
          <IconTrash />
        </IconButton>
      </Group>
      <SurroundingsContext value={surroundingsOf(step)}>
        <PropertyForm
          key={arrangement}
          schema={variantFor(document, union, step.type)}
          main={STEPS[step.type].main}
          controls={CONTROLS}
          value={step}
          onChange={(next) => onChange(steps.with(index, next as Step))}
        />
      </SurroundingsContext>
    </Stack>
  );
  return (
    <Stack gap="xs">
      <Sortable items={steps} nameOf={(_, index) => `step ${index + 1}`} onReorder={rearrange}>
        {card}
      </Sortable>
      <Menu position="bottom-start">
        <Menu.Target>
          <Button variant="default" w="fit-content" leftSection={<IconPlus />}>
            {isBranch ? 'Add a step for this case' : 'Add a step'}
          </Button>
        </Menu.Target>
        <Menu.Dropdown mah="60vh" style={{ overflow: 'auto' }}>
          {Object.entries(STEPS).map(([type, { name }]) => (
            <Menu.Item key={type} onClick={() => onChange([...steps, { type } as Step])}>
              {name}
            </Menu.Item>
          ))}
        </Menu.Dropdown>
      </Menu>
    </Stack>
  );
}
