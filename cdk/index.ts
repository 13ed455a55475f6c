export type { DomainProps } from './console.ts';
export { Fieldstone, type FieldstoneProps } from './fieldstone.ts';
export { FieldstoneStack } from './stack.ts';
