import { type DragEvent, useState } from 'react';
import { complain } from '../api/queries.ts';
import type { Place } from '../api/workspace.ts';
import { type Arrival, startUploads } from './queue.ts';

async function arrivalsIn(entry: FileSystemEntry): Promise<Arrival[]> {
  if (entry.isFile) {
    const content = await new Promise<File>((resolve, reject) =>
      (entry as FileSystemFileEntry).file(resolve, reject),
    );
    return [{ path: entry.fullPath.replace(/^\//, ''), content }];
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const arrivals: Arrival[] = [];
  // A folder's entries come in batches, until an empty one.
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((resolve, reject) =>
      reader.readEntries(resolve, reject),
    );
    if (batch.length === 0) return arrivals;
    arrivals.push(...(await Promise.all(batch.map(arrivalsIn))).flat());
  }
}

async function droppedIn({ items }: DataTransfer): Promise<Arrival[]> {
  const found = [...items].map((item) => {
    const entry = item.webkitGetAsEntry();
    const content = item.getAsFile();
    return entry ? arrivalsIn(entry) : content ? [{ path: content.name, content }] : [];
  });
  return (await Promise.all(found)).flat();
}

type DropProps = Record<'onDragOver' | 'onDragLeave' | 'onDrop', (event: DragEvent) => void> & {
  'data-dropping'?: true;
};

/** Makes an element take dropped files and folders. Without a `folder` to put them in, it says why not. */
export function useDrop(folder: Place | undefined): DropProps {
  const [isOver, setOver] = useState(false);
  return {
    'data-dropping': (isOver && folder !== undefined) || undefined,
    onDragOver(event) {
      if (!event.dataTransfer.types.includes('Files')) return;
      event.preventDefault();
      setOver(true);
    },
    onDragLeave: () => setOver(false),
    onDrop(event) {
      if (!event.dataTransfer.types.includes('Files')) return;
      event.preventDefault();
      setOver(false);
      if (folder) droppedIn(event.dataTransfer).then((arrivals) => startUploads(folder, arrivals), complain);
      else complain('To upload, open a folder that you may write to.');
    },
  };
}
