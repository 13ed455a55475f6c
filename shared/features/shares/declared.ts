import { singleItem } from '../../aws/keys.ts';
import type { Services } from '../../core/services.ts';
import { DECLARED_IN_TABLE, DECLARED_VARIABLE, type Declared } from '../objects/locations.ts';

const declaredKey = singleItem<Declared[]>('declaredShares');

/** What the stack lets the functions use. Without a stack it is undefined, and any bucket may be connected. */
export async function declaredShares({ environment, state }: Services): Promise<Declared[] | undefined> {
  const value = environment.optional(DECLARED_VARIABLE);
  if (value === DECLARED_IN_TABLE) return (await state.get(declaredKey))?.value ?? [];
  return value === undefined ? undefined : JSON.parse(value);
}

export function storeDeclaredShares({ state }: Services, declared: Declared[]): Promise<void> {
  return state.put(declaredKey, declared);
}
