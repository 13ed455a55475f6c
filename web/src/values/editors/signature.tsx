import { Button, FileButton, Group, Stack } from '@mantine/core';
import { type PointerEvent, type ReactNode, useRef, useState } from 'react';
import { complain } from '../../api/queries.ts';
import { ValueView } from '../value-view.tsx';
import type { EditorProps } from './editor.ts';

const WIDTH = 720;
const HEIGHT = 240;

/** Scales a photo or scan to the pad's size, which also keeps it under the API's limit. */
async function toDataUrl(upload: Blob): Promise<string> {
  const image = await createImageBitmap(upload).catch(() => {
    throw new Error('This file is not an image that the browser can read. Use a PNG or a JPEG.');
  });
  const scale = Math.min(1, WIDTH / image.width, HEIGHT / image.height);
  const canvas = document.createElement('canvas');
  canvas.width = Math.ceil(image.width * scale);
  canvas.height = Math.ceil(image.height * scale);
  canvas.getContext('2d')?.drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas.toDataURL('image/png');
}

function Pad({ label, onStroke }: { label: string; onStroke(dataUrl: string): void }): ReactNode {
  const pen = useRef<CanvasRenderingContext2D>(null);
  const drawTo = ({ currentTarget, clientX, clientY }: PointerEvent<HTMLCanvasElement>): void => {
    const box = currentTarget.getBoundingClientRect();
    pen.current?.lineTo(
      ((clientX - box.left) * WIDTH) / box.width,
      ((clientY - box.top) * HEIGHT) / box.height,
    );
    pen.current?.stroke();
  };
  const begin = (event: PointerEvent<HTMLCanvasElement>): void => {
    event.currentTarget.setPointerCapture(event.pointerId);
    pen.current = event.currentTarget.getContext('2d');
    if (!pen.current) return;
    Object.assign(pen.current, { lineWidth: 4, lineCap: 'round', lineJoin: 'round', strokeStyle: '#1c2b5a' });
    pen.current.beginPath();
    drawTo(event);
  };
  const end = ({ currentTarget }: PointerEvent<HTMLCanvasElement>): void => {
    if (pen.current) onStroke(currentTarget.toDataURL('image/png'));
    pen.current = null;
  };
  return (
    <canvas
      className="signature-pad"
      role="img"
      aria-label={`Draw ${label} here`}
      width={WIDTH}
      height={HEIGHT}
      onPointerDown={begin}
      onPointerMove={drawTo}
      onPointerUp={end}
      onPointerCancel={end}
    />
  );
}

export function SignatureEditor({ field, label, value, onChange }: EditorProps): ReactNode {
  const [isDrawing, setDrawing] = useState(false);
  const finishWith = (next: unknown): void => {
    setDrawing(false);
    onChange(next);
  };
  const shown =
    typeof value === 'string' ? (
      <img className="signature-pad" src={value} alt={label} />
    ) : (
      <ValueView field={field} value={value} />
    );
  return (
    <Stack gap={4}>
      {isDrawing ? <Pad label={label} onStroke={onChange} /> : shown}
      <Group gap={4}>
        <Button variant="default" onClick={() => setDrawing(!isDrawing)}>
          {isDrawing ? 'Done' : 'Draw'}
        </Button>
        <FileButton
          accept="image/png,image/jpeg"
          onChange={(file) => file && toDataUrl(file).then(finishWith, complain)}
        >
          {(button) => (
            <Button {...button} variant="default">
              Use an image
            </Button>
          )}
        </FileButton>
        {value !== undefined && (
          <Button variant="default" onClick={() => finishWith(undefined)}>
            Clear
          </Button>
        )}
      </Group>
    </Stack>
  );
}
