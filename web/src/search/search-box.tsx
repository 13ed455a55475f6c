import { CloseButton, Kbd, TextInput } from '@mantine/core';
import { useDebouncedCallback, useHotkeys } from '@mantine/hooks';
import { IconSearch } from '@tabler/icons-react';
import { type ReactNode, useRef, useState } from 'react';

interface SearchBoxProps {
  placeholder: string;
  text: string;
  onChange(text: string): void;
}

export function SearchBox({ placeholder, text, onChange }: SearchBoxProps): ReactNode {
  const input = useRef<HTMLInputElement>(null);
  const [typed, setTyped] = useState<string>();
  const report = useDebouncedCallback((next: string) => {
    onChange(next);
    setTyped(undefined);
  }, 200);
  const type = (next: string): void => {
    setTyped(next);
    report(next);
  };
  useHotkeys([['/', () => input.current?.select()]]);
  const value = typed ?? text;
  return (
    <TextInput
      ref={input}
      className="search-box"
      role="searchbox"
      aria-label="Search"
      placeholder={placeholder}
      leftSection={<IconSearch />}
      rightSection={
        value ? (
          <CloseButton size="sm" aria-label="Clear the search" onClick={() => type('')} />
        ) : (
          <Kbd size="xs" className="wide-only">
            /
          </Kbd>
        )
      }
      value={value}
      onChange={({ target }) => type(target.value)}
      onKeyDown={({ key }) =>
        key === 'ArrowDown' && document.querySelector<HTMLElement>('[role=grid]')?.focus()
      }
    />
  );
}
