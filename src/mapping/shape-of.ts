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
import { StateLink, type EntityState } from '../domain/state/entity-state';
import { refuseAssignment } from '../domain/state/public-name';
import { track } from '../domain/state/tracking';
import { adjustDeclarations } from './adjust-declarations';
import { followFieldDecorators } from './class-transformer';
import { declarations, declaredOn, isKindOf, isRootClass, type CollectionDeclaration } from './declarations';
import { discriminatorOf, keyPropertyOf, tableSubclasses } from './decorator-args';
import { mappedFields } from './fields';
import { showsItems } from './getters';
import { sortFieldsOf } from './item-sorting';
import { validatorFor } from './validator';

const shapes = new Map<EntityClass, Shape>();
const sharedCollections = new WeakMap<CollectionDeclaration, CollectionShape>();

export function shapeOf(type: EntityClass): Shape {
  const known = shapes.get(type);
  if (known) return known;
  adjustDeclarations();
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

/** The fields of a class that is outside the aggregate, without what it may own. */
export function outsideShapeOf(type: EntityClass): Shape {
  return new MappedShape(type);
}

export function stateOf(entity: object): EntityState {
  return StateLink.get(entity) ?? track(shapeOf(entity.constructor), entity as Entity);
}

class MappedShape implements Shape {
  readonly name: string;
  readonly isRoot: boolean;
  readonly key: Shape['key'];
  readonly age: string | undefined;
  readonly version: string;
  readonly deletedAt: string | undefined;
  readonly discriminator: Shape['discriminator'];
  readonly lazyOwnerLinks: readonly string[];
  readonly fields: readonly Field[];
  readonly fieldsByName: ReadonlyMap<string, Field>;
  readonly fieldsByProperty: ReadonlyMap<string, Field>;
  readonly ownerLinks: readonly string[];
  readonly validate: (entity: object) => readonly FieldProblem[];
  collections: readonly CollectionShape[] = [];
  parts: readonly PartShape[] = [];
  variants: readonly Shape[] = [this];
  hasCustomRules = false;

  constructor(readonly type: EntityClass) {
    this.discriminator = discriminatorOf(type);
    const owners = declarations.collections.filter(
      (declaration) =>
        !declaration.isLinks &&
        (declaration.type() === type || (!!this.discriminator && isKindOf(type, declaration.type()))),
    );
    const owned = declaredOn(type, declarations.collections).map(({ name }) => name);
    const hidden = owners.flatMap(({ rules }) => rules.flatMap((rule) => rule.hides ?? []));
    this.name = type.name;
    this.isRoot = isRootClass(type);
    this.ownerLinks = [...new Set(owners.map((declaration) => declaration.inverse()))];
    ({
      key: this.key,
      age: this.age,
      version: this.version,
      deletedAt: this.deletedAt,
      lazyOwnerLinks: this.lazyOwnerLinks,
      fields: this.fields,
    } = mappedFields(type, this.ownerLinks, owned, hidden));
    this.fieldsByName = new Map(this.fields.map((field) => [field.name, field]));
    this.fieldsByProperty = new Map(this.fields.map((field) => [field.property, field]));
    this.validate = validatorFor(type, this.fields, this.ownerLinks);
  }

  create(): Entity {
    return new (this.type as new () => Entity)();
  }

  link(): void {
    this.collections = declaredOn(this.type, declarations.collections).map((declaration) => {
      refuseAssignment(this.type.prototype, declaration);
      followFieldDecorators(this.type, declaration);
      // The classes of one table share their collections, so that an item can move from one to another.
      const own = this.collectionOf(declaration);
      if (this.discriminator && !sharedCollections.has(declaration)) sharedCollections.set(declaration, own);
      return sharedCollections.get(declaration) ?? own;
    });
    this.parts = declaredOn(this.type, declarations.parts).map(({ property, name, nullable, type }) => ({
      property,
      name,
      nullable,
      shape: shapeOf(type()),
    }));
    if (this.discriminator) this.variants = [this, ...tableSubclasses(this.type).map(shapeOf)];
    this.hasCustomRules =
      this.parts.some((part) => part.shape.hasCustomRules) ||
      this.collections.some(
        ({ item, rules }) =>
          item.variants.some((variant) => variant.hasCustomRules) ||
          rules.some((rule) => rule.spec.kind === 'custom'),
      );
  }

  private collectionOf({
    property,
    name,
    eager,
    order,
    rules,
    type,
    isLinks,
    isLarge,
    inverse,
  }: CollectionDeclaration): CollectionShape {
    const item = isLinks ? outsideShapeOf(type()) : shapeOf(type());
    for (const named of rules.flatMap((rule) => rule.properties)) {
      if (isLinks) {
        throw new MappingError(
          `A rule of ${this.name}.${property} names "${named}", and a link has no fields. Use minSize, maxSize, appendOnly or rule().`,
        );
      }
      if (item.fields.some((field) => field.property === named && field.kind === 'value')) continue;
      throw new MappingError(
        `A rule of ${this.name}.${property} names "${named}", which is not a column of ${item.name}. Name a ` +
          `@Column field; for a relation, declare its foreign key as a column too and name that.`,
      );
    }
    return {
      property,
      name,
      isShown: showsItems(this.type, name),
      eager,
      rules,
      order: sortFieldsOf(item, order, `${this.name}.${property}`),
      item,
      isLinks,
      isLarge,
      inverse: inverse(),
      ownerKey: isLinks ? undefined : keyPropertyOf(item.type, inverse()),
    };
  }
}
