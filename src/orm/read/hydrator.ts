import { refusal } from '../../domain/errors';
import type { Entity, Values } from '../../domain/shape/property-bags';
import { MAX_DEPTH } from '../../domain/shape/shape';
import { EntityState } from '../../domain/state/entity-state';
import { clearOwned } from '../../domain/state/tracking';
import { foreignKeyPath, type Table } from '../../schema/table';
import { blankEntity } from '../typeorm/hydration-hooks';
import { type TextParser } from '../typeorm/pg-values';
import { referencesToLoad } from './references';
import type { Cells, Nested, Plan } from './select-plan';

type Row = Cells | readonly [Cells, ...unknown[]];
type TreeRow = readonly [key: string, parent: string, depth: number, row: Row];

/** Makes entities from the JSON that a plan selects. */
export class Hydrator {
  readonly withReferences = new Map<Table, Entity[]>();
  readonly foreignKeys = new Map<Entity, Values>();

  /** With `direct`, an item's values go straight to its state: sealing an empty object costs a third as much. */
  constructor(
    private readonly parse: TextParser,
    private readonly direct: boolean,
  ) {}

  root(plan: Plan, json: string): Entity {
    return this.entity(plan, JSON.parse(json) as Row);
  }

  private entity({ table, columns, foreignKeys, nested }: Plan, row: Row): Entity {
    const { shape, metadata } = table;
    const entity = blankEntity(metadata);
    const cells = (nested.length ? row[0] : row) as Cells;
    const values = this.direct && !shape.isRoot && shape.collections.length === 0 ? {} : entity;
    clearOwned(shape, entity);
    for (const { read, set } of columns) set(values, read(cells, this.parse));
    if (values !== entity) new EntityState(shape, entity).stored = { values, holder: undefined };
    for (let i = 0; i < nested.length; i++) {
      entity[nested[i].link.shape.property] = this.nested(nested[i], row[i + 1]);
    }

    if (foreignKeys.length) {
      const keys = foreignKeys.map(
        ({ column, read }) => [foreignKeyPath(column), read(cells, this.parse)] as const,
      );
      this.foreignKeys.set(entity, Object.fromEntries(keys));
    }
    if (!this.direct && referencesToLoad(table).length && !this.withReferences.get(table)?.push(entity)) {
      this.withReferences.set(table, [entity]);
    }
    return entity;
  }

  private nested({ link, plan, tree }: Nested, value: unknown): Entity | Entity[] | null {
    if (!('item' in link)) return value === null ? null : this.entity(plan, value as Row);
    if (!tree) return (value as Row[]).map((row) => this.entity(plan, row));

    const top: Entity[] = [];
    const childrenOf = new Map<string, Entity[]>();
    for (const [key, parent, depth, row] of (value as TreeRow[]).sort((a, b) => a[2] - b[2])) {
      if (depth > MAX_DEPTH) {
        throw refusal(
          'max-depth',
          link.shape.name,
          `is stored more than ${MAX_DEPTH} levels deep, or as a cycle`,
        );
      }
      const node = this.entity(plan, row);
      childrenOf.set(key, (node[link.shape.property] = []));
      (depth === 1 ? top : childrenOf.get(parent))?.push(node);
    }
    return top;
  }
}
