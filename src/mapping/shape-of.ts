import { MappingError } from '../domain/errors';
import type { Entity } from '../domain/shape/property-bags';
import type {
  CollectionShape,
  EntityClass,
  Field,
  FieldProblem,
  PartShape,
  Shape,
} from '../domain/shape/shape';
import { type EntityState, StateLink } from '../domain/state/entity-state';
import { track } from '../domain/state/tracking';
import { type CollectionDeclaration, declarations, declaredOn, isKindOf } from './declarations';
import { mappedFields } from './fields';
import { validatorFor } from './validator';

const shapes = new Map<EntityClass, Shape>();

export function shapeOf(type: EntityClass): Shape {
  const known = shapes.get(type);
  if (known) return known;
  const shape = new MappedShape(type);
  // Registered before it is linked, since a tree's shape contains itself.
  shapes.set(type, shape);
  try {
    shape.link();
  } catch (error) {
    shapes.delete(type);
    throw error;
  }
  return shape;
}

export function stateOf(entity: object): EntityState {
  return StateLink.get(entity) ?? track(shapeOf(entity.constructor), entity as Entity);
}

export function isRootClass(type: EntityClass): boolean {
  return isKindOf(type, declarations.rootClass);
}

class MappedShape implements Shape {
  readonly name: string;
  readonly isRoot: boolean;
  readonly key: Shape['key'];
  readonly age: string | undefined;
  readonly fields: readonly Field[];
  readonly fieldsByName: ReadonlyMap<string, Field>;
  readonly fieldsByProperty: ReadonlyMap<string, Field>;
  readonly ownerLinks: readonly string[];
  readonly validate: (entity: object) => readonly FieldProblem[];
  collections: readonly CollectionShape[] = [];
  parts: readonly PartShape[] = [];
  hasCustomRules = false;

  constructor(readonly type: EntityClass) {
    const owners = declarations.collections.filter((declaration) => declaration.type() === type);
    const owned = declaredOn(type, declarations.collections).map(({ property }) => property);
    const hidden = owners.flatMap(({ rules }) => rules.flatMap((rule) => rule.hides ?? []));
    this.name = type.name;
    this.isRoot = isRootClass(type);
    this.ownerLinks = [...new Set(owners.map((declaration) => declaration.inverse()))];
    ({
      key: this.key,
      age: this.age,
      fields: this.fields,
    } = mappedFields(type, this.ownerLinks, owned, hidden));
    this.fieldsByName = new Map(this.fields.map((field) => [field.name, field]));
    this.fieldsByProperty = new Map(this.fields.map((field) => [field.property, field]));
    this.validate = validatorFor(type, this.fields);
  }

  create(): Entity {
    return new (this.type as new () => Entity)();
  }

  link(): void {
    this.collections = declaredOn(this.type, declarations.collections).map((declaration) =>
      this.collectionOf(declaration),
    );
    this.parts = declaredOn(this.type, declarations.parts).map(({ property, name, nullable, type }) => ({
      property,
      name,
      nullable,
      shape: shapeOf(type()),
    }));
    this.hasCustomRules =
      this.parts.some((part) => part.shape.hasCustomRules) ||
      this.collections.some(
        ({ item, rules }) => item.hasCustomRules || rules.some((rule) => rule.spec.kind === 'custom'),
      );
  }

  private collectionOf({
    property,
    name,
    eager,
    rules,
    type,
    inverse,
  }: CollectionDeclaration): CollectionShape {
    const item = shapeOf(type());
    for (const named of rules.flatMap((rule) => rule.properties)) {
      if (item.fields.some((field) => field.property === named && field.kind === 'value')) continue;
      throw new MappingError(
        `A rule of ${this.name}.${property} names "${named}", which is not a column of ${item.name}. Name a ` +
          `@Column field; for a relation, declare its foreign key as a column too and name that.`,
      );
    }
    return { property, name, eager, rules, item, inverse: inverse() };
  }
}
