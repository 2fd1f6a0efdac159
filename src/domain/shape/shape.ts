import type { Entity } from './property-bags';
import type { RuleShape } from './rule-shape';

/** An entity class, whatever the visibility of its constructor. */
export interface EntityClass<T = object> {
  readonly prototype: T;
  readonly name: string;
}

/** A tree may be this many levels deep below its root. */
export const MAX_DEPTH = 100;

export interface Field {
  readonly property: string;
  /** The name in JSON, input and queries. */
  readonly name: string;
  /** A reference points at another entity, which is neither copied nor made read-only. */
  readonly kind: 'value' | 'reference';
  /** Left out of JSON and unknown to input. */
  readonly internal: boolean;
  /** Set by the database or the writer: versions, timestamps, computed columns and the owner's key. */
  readonly generated: boolean;
  /** Null when input leaves it out: the column is nullable and has no default. */
  readonly optional: boolean;
  readonly isDate: boolean;
  /** The column's default, where that is a plain value. */
  readonly literalDefault: unknown;
  readonly embedded: { readonly type: new () => object; readonly fields: readonly Field[] } | undefined;
  readonly reference: Reference | undefined;
}

/** A relation whose foreign key is in this entity's table, and refers to the single key of its target. */
export interface Reference {
  readonly target: EntityClass;
  readonly targetKey: string;
  /** The column that shows the foreign key, where there is one. */
  readonly keyProperty: string | undefined;
}

export interface CollectionShape {
  readonly property: string;
  readonly name: string;
  readonly eager: boolean;
  readonly rules: readonly RuleShape[];
  readonly item: Shape;
  /** The item's many-to-one property that points back at the owner. */
  readonly inverse: string;
}

/** A root owned through `@OwnsOne`. */
export interface PartShape {
  readonly property: string;
  readonly name: string;
  readonly nullable: boolean;
  readonly shape: Shape;
}

export interface FieldProblem {
  readonly rule: string;
  readonly property: string;
  /** The public path from the entity to the value. */
  readonly path: string;
  readonly message: string;
}

/** What the domain knows about an entity class. It needs no data source. */
export interface Shape {
  readonly type: EntityClass;
  readonly name: string;
  readonly isRoot: boolean;
  readonly key: { readonly property: string; readonly kind: 'increment' | 'uuid' | 'given' };
  /** The property that tells which of two items is older, where there is one. */
  readonly age: string | undefined;
  readonly fields: readonly Field[];
  readonly fieldsByName: ReadonlyMap<string, Field>;
  /** The properties that point back at an owner. */
  readonly ownerLinks: readonly string[];
  readonly collections: readonly CollectionShape[];
  readonly parts: readonly PartShape[];
  /** Whether this entity, or anything it owns, has a collection with a custom rule. */
  readonly hasCustomRules: boolean;
  create(): Entity;
  validate(entity: object): readonly FieldProblem[];
}
