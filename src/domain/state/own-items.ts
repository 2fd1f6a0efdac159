import type { Shape } from '../shape/shape';
import { identityOf, isObject } from '../shape/values';
import type { EntityState } from './entity-state';
import { expose } from './seal';
import { walk } from './walk';

const pointsInward = new WeakMap<Shape, boolean>();

/** Makes a loaded relation that leads to one of the aggregate's own items hold that item, and not a copy of it. */
export function pointAtOwnItems(root: EntityState): void {
  if (!pointsInward.has(root.shape)) {
    const shapes = new Set([root.shape]);
    for (const shape of shapes)
      for (const { item } of shape.collections) for (const variant of item.variants) shapes.add(variant);
    const isItem = (type: unknown): boolean =>
      [...shapes].some((shape) => shape.type === type && shape.ownerLinks.length > 0);
    pointsInward.set(
      root.shape,
      [...shapes].some(({ fields }) => fields.some(({ reference }) => reference && isItem(reference.target))),
    );
  }
  if (!pointsInward.get(root.shape)) return;

  const own = new Set<EntityState>();
  walk(root, (state) => own.add(state));
  const byKey = new Map<string, EntityState[]>();
  for (const state of own)
    if (!byKey.get(identityOf(state.key))?.push(state)) byKey.set(identityOf(state.key), [state]);
  for (const state of own) {
    for (const { property, reference } of state.shape.fields) {
      const related = state.current[property];
      const item =
        reference &&
        isObject(related) &&
        byKey
          .get(identityOf(related[reference.targetKey]))
          ?.find(({ entity }) => entity.constructor === related.constructor);
      if (item && item !== root) state.takeAsLoaded({ [property]: expose(item) });
    }
  }
}
