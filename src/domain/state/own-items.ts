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
    for (const shape of shapes) for (const { item } of shape.collections) shapes.add(item);
    const isItem = (type: unknown): boolean =>
      [...shapes].some((shape) => shape.type === type && shape.ownerLinks.length > 0);
    pointsInward.set(
      root.shape,
      [...shapes].some(({ fields }) => fields.some(({ reference }) => reference && isItem(reference.target))),
    );
  }
  if (!pointsInward.get(root.shape)) return;

  const own = new Map<string, EntityState>();
  walk(root, (state) => own.set(`${state.shape.name} ${identityOf(state.key)}`, state));
  for (const state of own.values()) {
    for (const { property, reference } of state.shape.fields) {
      const related = state.current[property];
      const item =
        reference &&
        isObject(related) &&
        own.get(`${reference.target.name} ${identityOf(related[reference.targetKey])}`);
      if (item && item !== root) state.takeAsLoaded({ [property]: expose(item) });
    }
  }
}
