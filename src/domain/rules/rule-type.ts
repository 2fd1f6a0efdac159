/**
 * A rule for a collection of `Item`s that belongs to an `Owner`. Make one with `unique`, `onePrimary`, `rule`
 * and the like, and give it to `@OwnsMany`.
 */
// A function type, because TypeScript then infers the owner before it checks the call that makes the rule.
export type Rule<Item, Owner = unknown> = (item: Item, owner: Owner) => { readonly [madeByRule]: true };

declare const madeByRule: unique symbol;

/** The names of an entity's fields that hold a `Value`. */
export type FieldName<T, Value = unknown> = string &
  {
    [K in keyof T]-?: T[K] extends (...args: never) => unknown
      ? never
      : NonNullable<T[K]> extends Value
        ? K
        : never;
  }[keyof T];
