import { javascript } from '@codemirror/lang-javascript';
import { EditorView } from '@codemirror/view';
import { useComputedColorScheme } from '@mantine/core';
import { basicSetup } from 'codemirror';
import { type ReactNode, useEffect, useEffectEvent, useRef } from 'react';

interface CodeEditorProps {
  label: string;
  value: string;
  onChange(value: string): void;
}

const look = EditorView.theme({
  '&': { background: '#fff', color: '#1c1917', border: '1px solid #cfccc7', borderRadius: '6px' },
  '.cm-scroller': { minHeight: '120px', maxHeight: '420px', fontSize: '12.5px', borderRadius: '6px' },
});

export default function CodeEditor({ label, value, onChange }: CodeEditorProps): ReactNode {
  const host = useRef<HTMLDivElement>(null);
  const editor = useRef<EditorView>(null);
  const report = useEffectEvent(onChange);
  const isDark = useComputedColorScheme() === 'dark';

  useEffect(() => {
    if (!host.current) return;
    // In a shadow root CodeMirror adopts its styles. Elsewhere it writes a style element, which is forbidden.
    const root = host.current.shadowRoot ?? host.current.attachShadow({ mode: 'open' });
    const view = new EditorView({
      root,
      parent: root,
      extensions: [
        basicSetup,
        javascript(),
        look,
        EditorView.lineWrapping,
        EditorView.contentAttributes.of({ 'aria-label': label }),
        EditorView.updateListener.of(({ docChanged, state }) => docChanged && report(state.doc.toString())),
      ],
    });
    editor.current = view;
    return () => view.destroy();
  }, [label]);

  useEffect(() => {
    const view = editor.current;
    if (!view || view.state.doc.toString() === value) return;
    view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert: value } });
  });

  return <div ref={host} style={{ filter: isDark ? 'invert(0.9) hue-rotate(180deg)' : undefined }} />;
}
