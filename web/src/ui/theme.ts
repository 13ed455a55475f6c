import {
  type CSSVariablesResolver,
  convertCssVariables,
  createTheme,
  DEFAULT_THEME,
  defaultCssVariablesResolver,
  type MantineColorsTuple,
  mergeMantineTheme,
} from '@mantine/core';

function shades(list: string): MantineColorsTuple {
  return list.split(' ') as unknown as MantineColorsTuple;
}

const compact = { defaultProps: { size: 'xs' } };

export const theme = createTheme({
  primaryColor: 'teal',
  primaryShade: 7,
  colors: {
    teal: shades('#effaf7 #d6f3ec #a7e6d8 #74d6c2 #4cc7b1 #22a893 #11897c #0f766e #115e59 #134e4a'),
    red: shades('#fef2f2 #fee2e2 #fecaca #fca5a5 #f98b8b #ef4444 #dc2626 #c02020 #991b1b #7f1d1d'),
    gray: shades('#fafaf9 #f4f4f2 #e9e8e5 #dedcd8 #cfccc7 #a8a29e #68635e #57534e #3a3633 #1c1917'),
    dark: shades('#e4e4e2 #c6c6c3 #a5a6a3 #8d8e8c #3b3e3f #303334 #26292a #1b1d1e #161819 #101112'),
  },
  black: '#1c1917',
  defaultRadius: 6,
  cursorType: 'pointer',
  respectReducedMotion: true,
  fontFamily: 'Inter, system-ui, -apple-system, "Segoe UI", Roboto, "Helvetica Neue", Arial, sans-serif',
  fontSizes: { xs: '0.8125rem', sm: '0.8125rem', md: '0.875rem' },
  headings: {
    fontWeight: '600',
    sizes: { h1: { fontSize: '1.125rem' }, h2: { fontSize: '0.9375rem' }, h3: { fontSize: '0.8125rem' } },
  },
  components: {
    Input: compact,
    InputWrapper: {
      defaultProps: { size: 'xs', inputWrapperOrder: ['label', 'input', 'description', 'error'] },
    },
    Button: compact,
    Checkbox: compact,
    SegmentedControl: compact,
    Switch: { defaultProps: { size: 'sm', withThumbIndicator: false } },
    ActionIcon: { defaultProps: { variant: 'subtle', color: 'gray' } },
    Text: { defaultProps: { size: 'sm' } },
    Menu: { defaultProps: { shadow: 'md', withInitialFocusPlaceholder: false } },
    // By default, a menu whose button is pushed out of view turns invisible, and is still open.
    Popover: { defaultProps: { shadow: 'md', hideDetached: false } },
    Tooltip: { defaultProps: { openDelay: 300, multiline: true, maw: 320 } },
    Notification: { defaultProps: { closeButtonProps: { 'aria-label': 'Dismiss' } } },
    // The scroll lock writes a style element, and the page itself never scrolls.
    Modal: {
      defaultProps: {
        lockScroll: false,
        overlayProps: { backgroundOpacity: 0.35 },
        closeButtonProps: { 'aria-label': 'Close' },
      },
    },
    ...Object.fromEntries(
      [
        'TextInput',
        'Textarea',
        'NumberInput',
        'Select',
        'MultiSelect',
        'TagsInput',
        'Autocomplete',
        'NativeSelect',
      ]
        .concat('PasswordInput', 'MonthPickerInput', 'YearPickerInput')
        .map((name) => [name, compact]),
    ),
  },
});

const resolveVariables: CSSVariablesResolver = (merged) => {
  const { variables, light, dark } = defaultCssVariablesResolver(merged);
  return {
    variables,
    light: {
      ...light,
      '--mantine-color-error': merged.colors.red[7],
      // The default is too dark behind the text of a subtle button.
      '--mantine-color-teal-light-hover': merged.colors.teal[1],
    },
    dark: { ...dark, '--mantine-color-error': merged.colors.red[4] },
  };
};

/** Mantine would write these into a style element, which the Content-Security-Policy forbids. */
export function adoptThemeVariables(): void {
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(convertCssVariables(resolveVariables(mergeMantineTheme(DEFAULT_THEME, theme)), ':root'));
  document.adoptedStyleSheets = [...document.adoptedStyleSheets, sheet];
}
