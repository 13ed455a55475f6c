import { useLocalStorage } from '@mantine/hooks';

/** Whether the admin has put the first steps away. This browser remembers it. */
export function useStartHidden(): [boolean, (isHidden: boolean) => void] {
  const [isHidden, setHidden] = useLocalStorage({
    key: 'fieldstone.started',
    defaultValue: false,
    getInitialValueInEffect: false,
  });
  return [isHidden, setHidden];
}
