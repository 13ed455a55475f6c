import './commands.css';
import { Kbd } from '@mantine/core';
import type { ReactNode } from 'react';
import { Dialog } from '../ui/dialog.tsx';

/** By where they work. A space separates keys, and "Mod" is Ctrl or ⌘. */
const KEYS: Record<string, Record<string, string>> = {
  Everywhere: { 'Jump to a file or a screen': 'Mod K', 'Search the files': '/', 'Show these keys': '?' },
  'List and gallery': {
    Move: '← ↑ ↓ →',
    'Open, or edit the cell': 'Enter',
    Select: 'Space',
    'Select a range': 'Shift Space',
    'Select all': 'Mod A',
    "Open the file's menu": 'Shift F10',
  },
  'File panel': {
    'Next and previous file': 'J K',
    Save: 'Mod S',
    'Accept or reject a suggestion': 'A X',
    Close: 'Esc',
  },
  Review: {
    'Confirm and go on': 'Enter',
    Undo: 'Mod Z',
    'Skip to the next file': 'Alt N',
    'Previous file': 'Alt P',
  },
  Lightbox: { 'Previous and next': '← →', 'Show the fields': 'I', Close: 'Esc' },
};

export default function KeysDialog({ commandKey }: { commandKey: string }): ReactNode {
  return (
    <Dialog title="Keyboard shortcuts" size="xl">
      <div className="keys">
        {Object.entries(KEYS).map(([place, actions]) => (
          <section key={place} aria-label={place}>
            <div className="eyebrow">{place}</div>
            <dl>
              {Object.entries(actions).map(([action, keys]) => (
                <div key={action}>
                  <dt className="grow">{action}</dt>
                  <dd>
                    {keys.split(' ').map((key) => (
                      <Kbd key={key}>{key === 'Mod' ? commandKey : key}</Kbd>
                    ))}
                  </dd>
                </div>
              ))}
            </dl>
          </section>
        ))}
      </div>
    </Dialog>
  );
}
