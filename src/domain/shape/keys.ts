import type { Entity, Values } from './property-bags';
import type { Shape } from './shape';
import { identityIn } from './values';

/** Whether the caller chooses the key, as opposed to the database, the core or the class's initialiser. */
export function hasNaturalKey(shape: Shape, fresh: Values): boolean {
  return shape.key.kind === 'given' && fresh[shape.key.property] === undefined;
}

/** Gives a new entity its UUID, so that it can be found by id before it is saved. */
export function assignKey({ key }: Shape, values: Entity): void {
  if (key.make) values[key.property] ??= key.make();
}

export function keyText(shape: Shape, key: unknown): string {
  return identityIn(shape, shape.key.property, key);
}
