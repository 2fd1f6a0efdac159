import { getMetadataArgsStorage } from 'typeorm';
import { MappingError } from '../domain/errors';
import type { EntityClass, Field, Reference, Shape } from '../domain/shape/shape';
import { plainDataSourceTrap } from './plain-data-source-trap';
import { spellingOf } from './spellings';
import { uuidMaker } from './uuid-keys';

const DATE_TYPES = /^(timestamp|Date$)/;
const GENERATED_MODES = ['createDate', 'updateDate', 'version', 'virtual-property'];

type Mapped = Pick<Shape, 'fields' | 'key' | 'age'>;
type Storage = ReturnType<typeof getMetadataArgsStorage>;

/** Reads a class's columns and relations from TypeORM's decorators, so that no data source is needed. */
export function mappedFields(
  type: EntityClass,
  ownerLinks: readonly string[],
  collections: readonly string[],
  hidden: readonly string[],
): Mapped {
  const storage = getMetadataArgsStorage();
  const targets = lineage(type);
  const ownerKeys = ownerLinks.map((link) => keyPropertyOf(type, link));
  const fields = [
    ...valueFields(type),
    ...storage
      .filterRelationIds(targets)
      .map(({ propertyName }) => fieldOf(type, propertyName, { generated: true, fixed: true })),
    ...storage
      .filterRelations(targets)
      .filter(({ propertyName }) => !ownerLinks.includes(propertyName) && !collections.includes(propertyName))
      .map((relation) =>
        fieldOf(type, relation.propertyName, {
          kind: 'reference',
          reference: referenceOf(type, relation),
          targetKeys: targetKeysOf(type, relation),
        }),
      ),
  ].map((field) => ({
    ...field,
    internal: field.internal || hidden.includes(field.property),
    generated: field.generated || ownerKeys.includes(field.property),
  }));

  const keys = keyColumns(type);
  if (keys.length !== 1) {
    throw new MappingError(
      `${type.name} has ${keys.length} primary columns, and a guarded entity needs exactly one, outside any ` +
        `embedded object. Give it a single key, and keep a composite key as @Unique or a unique() rule.`,
    );
  }
  const [{ propertyName: property, options }] = keys;
  const strategy = storage.findGenerated(targets, property)?.strategy;
  const kind = strategy === 'uuid' || options.type === 'uuid' ? 'uuid' : strategy ? 'increment' : 'given';
  const created = storage.filterColumns(targets).find(({ mode }) => mode === 'createDate')?.propertyName;
  const isKey = (candidate: Field): boolean => candidate.property === property;
  return {
    fields: [...fields.filter(isKey), ...fields.filter((candidate) => !isKey(candidate))],
    key: {
      property,
      kind,
      make: kind === 'uuid' ? uuidMaker(options.default) : undefined,
      hasDefault: options.default !== undefined || strategy !== undefined,
    },
    age: kind === 'increment' ? property : created,
  };
}

function valueFields(type: EntityClass): Field[] {
  const storage = getMetadataArgsStorage();
  const targets = lineage(type);
  const columns = storage.filterColumns(targets).map(({ propertyName, mode, options }) => {
    const isLiteral = ['string', 'number', 'boolean'].includes(typeof options.default);
    const transformer = transformerOf(options);
    const columnType =
      storage.findGenerated(targets, propertyName)?.strategy === 'uuid' ? 'uuid' : typeName(options.type);
    return fieldOf(type, propertyName, {
      transformer,
      spelling: spellingOf(columnType, options, transformer),
      fixed:
        mode !== 'version' &&
        !options.primary &&
        (options.update === false || options.asExpression !== undefined || mode === 'virtual-property'),
      generated:
        GENERATED_MODES.includes(mode) ||
        options.asExpression !== undefined ||
        storage.findGenerated(targets, propertyName) !== undefined,
      optional: options.nullable === true && options.default === undefined && !options.transformer,
      isDate: !options.transformer && DATE_TYPES.test(typeName(options.type)),
      literalDefault: isLiteral && !options.transformer && !options.array ? options.default : undefined,
    });
  });
  const embeddeds = storage.filterEmbeddeds(targets).map(({ propertyName, type: typeOf }) => {
    const inner = typeOf();
    const embedded =
      typeof inner === 'function'
        ? { type: inner as new () => object, fields: valueFields(inner) }
        : undefined;
    return fieldOf(type, propertyName, { embedded });
  });
  return [...columns, ...embeddeds];
}

function transformerOf({ transformer }: Storage['columns'][number]['options']): Field['transformer'] {
  if (!transformer || transformer === plainDataSourceTrap) return undefined;
  const chain = [transformer].flat();
  return {
    to: (value) => chain.reduce((result, step): unknown => step.to(result), value),
    from: (value) => chain.reduceRight((result, step): unknown => step.from(result), value),
  };
}

function fieldOf(type: EntityClass, property: string, traits: Partial<Field>): Field {
  const name = property.replace(/^_/, '');
  const isShown = name === property || name in type.prototype;
  return {
    property,
    name: isShown ? name : property,
    kind: 'value',
    internal: !isShown,
    generated: false,
    optional: false,
    fixed: false,
    isDate: false,
    spelling: undefined,
    transformer: undefined,
    targetKeys: [],
    literalDefault: undefined,
    embedded: undefined,
    reference: undefined,
    ...traits,
  };
}

function targetOf(relation: Storage['relations'][number]): EntityClass | undefined {
  const named: unknown =
    typeof relation.type === 'function' ? (relation.type as () => unknown)() : relation.type;
  const isNamed = ({ name, target }: Storage['tables'][number]): boolean =>
    name === named || typeName(target) === named;
  const target = typeof named === 'string' ? getMetadataArgsStorage().tables.find(isNamed)?.target : named;
  return typeof target === 'function' ? target : undefined;
}

function targetKeysOf(type: EntityClass, relation: Storage['relations'][number]): string[] {
  const named = joinColumnsOf(type, relation.propertyName).flatMap((join) => join.referencedColumnName ?? []);
  const target = targetOf(relation);
  return named.length > 0 || !target ? named : keyColumns(target).map((column) => column.propertyName);
}

function referenceOf(type: EntityClass, relation: Storage['relations'][number]): Reference | undefined {
  const { propertyName, relationType } = relation;
  const [target, keys] = [targetOf(relation), targetKeysOf(type, relation)];
  const hasColumn = relationType === 'many-to-one' || joinColumnsOf(type, propertyName).length > 0;
  if (!target || !hasColumn || keys.length !== 1) return undefined;
  const isToKey =
    keyColumns(target)
      .map((column) => column.propertyName)
      .join() === keys[0];
  return isToKey ? { target, targetKey: keys[0], keyProperty: keyPropertyOf(type, propertyName) } : undefined;
}

/** The column that shows a relation's foreign key. With no naming strategy at hand, names are compared loosely. */
function keyPropertyOf(type: EntityClass, relation: string): string | undefined {
  const loose = (name: string): string => name.replaceAll('_', '').toLowerCase();
  const wanted = loose(joinColumnsOf(type, relation)[0]?.name ?? `${relation}Id`);
  return getMetadataArgsStorage()
    .filterColumns(lineage(type))
    .find(({ propertyName, options }) => loose(options.name ?? propertyName) === wanted)?.propertyName;
}

function joinColumnsOf(type: EntityClass, relation: string): Storage['joinColumns'] {
  return lineage(type).flatMap((target) => getMetadataArgsStorage().filterJoinColumns(target, relation));
}

function keyColumns(type: EntityClass): Storage['columns'] {
  return getMetadataArgsStorage()
    .filterColumns(lineage(type))
    .filter(({ options }) => options.primary);
}

function lineage(type: EntityClass): (new () => object)[] {
  const base = Object.getPrototypeOf(type) as EntityClass;
  return [type as new () => object, ...(base.name ? lineage(base) : [])];
}

function typeName(type: unknown): string {
  return typeof type === 'function' ? type.name : String(type);
}
