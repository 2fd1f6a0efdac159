import { OneToMany } from 'typeorm';
import { definitionOf } from '../domain/rules/define-rule';
import type { FieldName, Rule } from '../domain/rules/rule-type';
import type { EntityClass } from '../domain/shape/shape';
import type { Direction } from '../domain/shape/sorting';
import { refuseAssignment } from '../domain/state/public-name';
import { declarations, pickedName } from './declarations';

/** Options of `@OwnsMany`. */
export interface OwnsManyOptions<Item, Owner> {
  /** What must hold for the collection. */
  readonly rules?: readonly Rule<Item, Owner>[];
  /** Whether the collection loads with its owner. Defaults to true. */
  readonly eager?: boolean;
  /** The order of the items, where no `ordered` rule keeps one: `{ createdAt: 'DESC' }`. Their keys break ties. */
  readonly order?: { readonly [Name in FieldName<Item>]?: Direction };
  /** The name in queries, JSON and paths. Defaults to the field's name without its leading `_`. */
  readonly name?: string;
}

/**
 * Declares a guarded collection: a one-to-many relation whose items are written only through their owner.
 * Put it on a protected field with no initialiser, and reach it with `this.collection()`.
 */
export function OwnsMany<Item extends object, Owner>(
  type: () => EntityClass<Item>,
  inverse: (item: Item) => Owner,
  options: OwnsManyOptions<Item, NonNullable<Owner>> = {},
): PropertyDecorator {
  return (prototype, key) => {
    const [owner, property] = [prototype.constructor, String(key)];
    const name = options.name ?? property.replace(/^_/, '');
    declarations.collections.push({
      owner,
      property,
      name,
      type,
      inverse: () => pickedName(inverse),
      eager: options.eager ?? true,
      order: options.order ?? {},
      rules: (options.rules ?? []).map(definitionOf),
    });
    // TypeORM, and every library that reads its metadata, knows the relation by its public name.
    OneToMany(type as () => new () => Item, inverse, { persistence: false, lazy: false })(prototype, name);
    refuseAssignment(prototype, { name, property });
  };
}
