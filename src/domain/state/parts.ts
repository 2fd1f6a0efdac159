import { refusal } from '../errors';
import type { Values } from '../shape/property-bags';
import type { PartShape } from '../shape/shape';
import { isPresent } from '../shape/values';
import { isInstance } from '../shape/variants';
import { type EntityState, StateLink } from './entity-state';
import { join, pathOf } from './path';
import { track } from './tracking';

/** The roots that this one owns through `@OwnsOne`, where they are present. */
export function partsOf(owner: EntityState): EntityState[] {
  const parts: EntityState[] = [];
  for (const part of owner.shape.parts) {
    const entity = owner.current[part.property];
    const isKeyOnly = !isKnown(part, owner.current) && entity === owner.stored?.values[part.property];
    if (isPresent(entity) && !isKeyOnly) parts.push(linkPart(owner, part, entity));
  }
  return parts;
}

/** Whether the values say which root the part is, or that there is none. `loadRelationIds` leaves only a key. */
export function isKnown({ property, shape }: PartShape, values: Values): boolean {
  return values[property] === null || isInstance(shape, values[property]);
}

function linkPart(owner: EntityState, part: PartShape, entity: unknown): EntityState {
  const path = (): string => join(pathOf(owner), part.name);
  if (!isInstance(part.shape, entity)) {
    throw refusal('input', path(), `must be an instance of ${part.shape.name}`);
  }
  const state = track(part.shape, entity);
  const link = state.partOf;
  if (link?.owner === owner && link.part === part) return state;
  if (link && link.owner.current[link.part.property] === entity) {
    throw refusal('one-owner', path(), `already belongs to another ${link.owner.shape.name}; use a clone()`);
  }
  state.partOf = { owner, part };
  return state;
}

/** A root, followed by the roots that it owns. */
export function withParts(root: EntityState): EntityState[] {
  return root.shape.parts.length ? [root, ...partsOf(root).flatMap(withParts)] : [root];
}

/** The same, by what is stored. */
export function withStoredParts(root: EntityState): EntityState[] {
  const parts = root.shape.parts.flatMap(
    ({ property }) => StateLink.get(Object(root.stored?.values[property]) as object) ?? [],
  );
  return [root, ...parts.flatMap(withStoredParts)];
}
