import { getMetadataArgsStorage } from 'typeorm';
import { MappingError } from '../domain/errors';
import type { EntityClass, Field, Shape } from '../domain/shape';

const DATE_TYPES = /^(timestamp|Date$)/;
const GENERATED_MODES = ['createDate', 'updateDate', 'version', 'virtual-property'];

type Mapped = Pick<Shape, 'fields' | 'key' | 'age'>;

/** Reads a class's columns and relations from TypeORM's decorators, so that no data source is needed. */
export function mappedFields(
  type: EntityClass,
  ownerLinks: readonly string[],
  collections: readonly string[],
  hidden: readonly string[],
): Mapped {
  const storage = getMetadataArgsStorage();
  const targets = lineage(type);
  const columns = storage.filterColumns(targets);
  const generation = (property: string): string | undefined =>
    storage.findGenerated(targets, property)?.strategy;
  const ownerKeys = ownerLinks.map(
    (link) => targets.flatMap((target) => storage.filterJoinColumns(target, link))[0]?.name ?? `${link}Id`,
  );

  const field = (property: string, kind: Field['kind'], traits: Partial<Field> = {}): Field => {
    const name = property.replace(/^_/, '');
    const isShown = name === property || name in type.prototype;
    const internal = !isShown || hidden.includes(property);
    const plain = { generated: false, optional: false, isDate: false };
    return { property, name: isShown ? name : property, kind, internal, ...plain, ...traits };
  };
  const fields = [
    ...columns.map(({ propertyName, mode, options }) =>
      field(propertyName, 'value', {
        generated:
          GENERATED_MODES.includes(mode) ||
          options.asExpression !== undefined ||
          generation(propertyName) !== undefined ||
          ownerKeys.includes(options.name ?? propertyName),
        optional: options.nullable === true && options.default === undefined && !options.transformer,
        isDate: !options.transformer && DATE_TYPES.test(typeName(options.type)),
      }),
    ),
    ...storage.filterEmbeddeds(targets).map(({ propertyName }) => field(propertyName, 'value')),
    ...storage
      .filterRelationIds(targets)
      .map(({ propertyName }) => field(propertyName, 'value', { generated: true })),
    ...storage
      .filterRelations(targets)
      .filter(({ propertyName }) => !ownerLinks.includes(propertyName) && !collections.includes(propertyName))
      .map(({ propertyName }) => field(propertyName, 'reference')),
  ];

  const keys = columns.filter(({ options }) => options.primary);
  if (keys.length !== 1) {
    throw new MappingError(
      `${type.name} has ${keys.length} primary columns, and a guarded entity needs exactly one, outside any ` +
        `embedded object. Give it a single key, and keep a composite key as @Unique or a unique() rule.`,
    );
  }
  const [{ propertyName: property, options }] = keys;
  const strategy = generation(property);
  const kind = strategy === 'uuid' || options.type === 'uuid' ? 'uuid' : strategy ? 'increment' : 'given';
  const created = columns.find(({ mode }) => mode === 'createDate')?.propertyName;
  const isKey = (candidate: Field): boolean => candidate.property === property;
  return {
    fields: [...fields.filter(isKey), ...fields.filter((candidate) => !isKey(candidate))],
    key: { property, kind },
    age: kind === 'increment' ? property : created,
  };
}

function lineage(type: EntityClass): (new () => object)[] {
  const base = Object.getPrototypeOf(type) as EntityClass;
  return [type as new () => object, ...(base.name ? lineage(base) : [])];
}

function typeName(type: unknown): string {
  return typeof type === 'function' ? type.name : String(type);
}
