import type { Entity, Values } from './property-bags';
import type { Shape } from './shape';
import { identityIn, isObject } from './values';

/** Whether the caller chooses the key, as opposed to the database, the core or the class's initialiser. */
export function hasNaturalKey(shape: Shape, fresh: Values): boolean {
  return (
    shape.key.kind === 'given' && (shape.key.properties.length > 1 || fresh[shape.key.property] === undefined)
  );
}

/** Gives a new entity its UUID, so that it can be found by id before it is saved. */
export function assignKey({ key }: Shape, values: Entity): void {
  if (key.make) values[key.property] ??= key.make();
}

export function keyText(shape: Shape, key: unknown): string {
  const { property, properties } = shape.key;
  if (properties.length === 1 || !isObject(key)) return identityIn(shape, property, key);
  return properties.map((part) => identityIn(shape, part, key[part])).join('\0');
}

/** A key of several properties is an object of them, and `undefined` until all are known. */
export function keyOf({ key: { property, properties } }: Shape, values: Values): unknown {
  if (properties.length === 1) return values[property];
  return properties.every((part) => values[part] !== undefined)
    ? Object.fromEntries(properties.map((part) => [part, values[part]]))
    : undefined;
}
