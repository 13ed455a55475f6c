import { Loader } from '@mantine/core';
import { type ReactNode, useEffect, useRef, useState } from 'react';
import { OrbitControls } from 'three/addons/controls/OrbitControls.js';
import type { File } from '../../../../shared/contract/files.ts';
import { messageOf } from '../../api/client.ts';
import { Empty } from '../../ui/states.tsx';
import { loadModel, type Model } from './load.ts';
import { Stage } from './stage.ts';

const TURN = Math.PI / 12;

const KEYS: Record<string, (controls: OrbitControls) => void> = {
  ArrowLeft: (controls) => controls.rotateLeft(-TURN),
  ArrowRight: (controls) => controls.rotateLeft(TURN),
  ArrowUp: (controls) => controls.rotateUp(-TURN),
  ArrowDown: (controls) => controls.rotateUp(TURN),
  '+': (controls) => controls.dollyIn(0.8),
  '-': (controls) => controls.dollyOut(0.8),
};

/** Shows the model in the frame until `signal` ends it. It is drawn only when something has changed. */
function exhibit(frame: HTMLElement, { object }: Model, label: string, signal: AbortSignal): void {
  const canvas = Object.assign(document.createElement('canvas'), {
    tabIndex: 0,
    role: 'img',
    ariaLabel: label,
  });
  const stage = new Stage(canvas);
  signal.addEventListener('abort', () => stage.end());
  stage.show(object);
  frame.prepend(canvas);

  const controls = Object.assign(new OrbitControls(stage.camera, canvas), {
    minDistance: 0.3,
    maxDistance: 20,
  });
  controls.addEventListener('change', () => stage.render());
  canvas.addEventListener('keydown', (event) => {
    if (!Object.hasOwn(KEYS, event.key)) return;
    event.preventDefault();
    KEYS[event.key]?.(controls);
  });
  const sizes = new ResizeObserver(() => {
    stage.resize(
      Math.max(1, frame.clientWidth * devicePixelRatio),
      Math.max(1, frame.clientHeight * devicePixelRatio),
    );
    stage.render();
  });
  sizes.observe(frame);
  signal.addEventListener('abort', () => {
    sizes.disconnect();
    controls.dispose();
    canvas.remove();
  });
}

/** Give it a key that changes with the file's content. */
export default function ModelViewer({ file: given }: { file: File }): ReactNode {
  const [file] = useState(given);
  const frame = useRef<HTMLDivElement>(null);
  const [outcome, setOutcome] = useState<{ missing?: string[]; error?: unknown }>({});
  useEffect(() => {
    const stopper = new AbortController();
    loadModel(file)
      .then((model) => {
        if (stopper.signal.aborted || !frame.current) return;
        exhibit(frame.current, model, `Model of ${file.name}`, stopper.signal);
        setOutcome({ missing: model.missing });
      })
      .catch((error) => setOutcome({ error }));
    return () => stopper.abort();
  }, [file]);

  const { missing, error } = outcome;
  if (error)
    return <Empty title="This model cannot be shown">{messageOf(error).replace(/^THREE\.\w+: /, '')}</Empty>;
  return (
    <div ref={frame} className="viewer">
      {missing ? (
        <span className="hint dim">
          {missing.length > 0 ? `Textures not found: ${missing.join(', ')}` : 'Drag to turn, scroll to zoom'}
        </span>
      ) : (
        <Loader size="sm" role="status" aria-label="Loading" />
      )}
    </div>
  );
}
