import type { Entity } from '../shape/property-bags';
import { StateLink } from './entity-state';

/** One for each entity, so that Node still recognises a cycle. */
const copies = new WeakMap<object, Entity>();

/** What `console.log` prints. It would otherwise show `[Getter/Setter]` for an item's values, and no collections. */
export function show(this: object): object {
  const state = StateLink.get(this);
  if (!state) return this;
  const copy = copies.get(this) ?? (Object.create(Object.getPrototypeOf(this) as object) as Entity);
  copies.set(this, copy);
  const collections = state.collections.filter(({ loaded }) => loaded);
  for (const [name, value] of [
    ...Object.entries(this),
    ...collections.map(({ shape }) => [shape.name, state.entity[shape.property]] as const),
  ]) {
    Object.defineProperty(copy, name, { value, enumerable: true, configurable: true });
  }
  return copy;
}
