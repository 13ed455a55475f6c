export { Fieldstone, type FieldstoneProps } from './fieldstone.ts';
export { FieldstoneStack } from './stack.ts';
