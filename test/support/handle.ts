/** An entity's protected handle on a collection, for operations that the example models do not expose. */
export const handle = (entity, field) => entity.collection((owner) => owner[field]);
