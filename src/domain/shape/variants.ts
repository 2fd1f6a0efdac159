import type { Entity } from './property-bags';
import type { Shape } from './shape';
import { isObject } from './values';

export function isInstance(shape: Shape, value: unknown): value is Entity {
  return variantOf(shape, value) !== undefined;
}

/** The shape of an instance of this class, or of a subclass in the same table. */
export function variantOf(shape: Shape, value: unknown): Shape | undefined {
  if (!isObject(value)) return undefined;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === shape.type.prototype
    ? shape
    : shape.variants.find(({ type }) => type.prototype === prototype);
}

/** The subclass that plain data names by its discriminator, else the class itself. */
export function variantFor(shape: Shape, data: unknown): Shape {
  const named = isObject(data) && shape.discriminator ? data[shape.discriminator.property] : undefined;
  return (
    shape.variants.find(({ discriminator }) => named !== undefined && discriminator?.value === named) ?? shape
  );
}
