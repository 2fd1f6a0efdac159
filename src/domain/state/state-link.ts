import type { EntityState } from './entity-state';

// A constructor that returns its argument lets a subclass put a private field on any object.
// eslint-disable-next-line @typescript-eslint/no-extraneous-class
class Passthrough {
  constructor(target: object) {
    return target;
  }
}

/**
 * Ties an entity to its state. Unlike a property, the link shows in no copy, comparison or log and does not
 * depend on the entity's constructor; unlike a WeakMap, it costs the garbage collector nothing.
 */
export class StateLink extends Passthrough {
  #state: EntityState | undefined;

  static get(entity: object): EntityState | undefined {
    return #state in entity ? entity.#state : undefined;
  }

  static set(entity: object, state: EntityState | undefined): void {
    (#state in entity ? entity : new StateLink(entity)).#state = state;
  }
}
