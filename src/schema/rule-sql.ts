import type { RuleSpec } from '../domain/shape/rule-shape';
import { type Column, columnName, columnsOf, type Link, typeOf } from './table';

/** A rule that needs a trigger. It is checked at COMMIT, for each owner whose items changed. */
export interface TriggerCheck {
  /** A condition on the rows of one owner, whose key is in `owner_key`. */
  readonly broken: string;
  /** The changes to an item that can break the rule, besides a move to another owner. */
  readonly onInsert?: boolean;
  readonly onDelete?: boolean;
  readonly onUpdateOf?: readonly Column[];
  /** Whether a new owner with no items breaks the rule. */
  readonly onNewOwner?: boolean;
}

export interface RuleSql {
  readonly constraint?: string;
  /** Whether the constraint's index finds all the items of an owner. */
  readonly indexesOwner?: boolean;
  readonly check?: TriggerCheck;
}

const DEFERRED = 'DEFERRABLE INITIALLY DEFERRED';
const TEXT_TYPES = ['text', 'character varying', 'character', 'citext'];

/** How PostgreSQL holds a rule. Empty for the rules that only the entity holds. */
export function ruleSql(link: Link, spec: RuleSpec): RuleSql {
  const owner = columnName(link.column);
  const rows = itemsOfOwner(link);
  const column = (property: string): Column => columnsOf(link.item, property)[0];

  switch (spec.kind) {
    case 'unique': {
      const columns = spec.properties.map(column);
      const keys = columns.map((key) => comparable(key, spec.ignoreCase));
      const isPlain = keys.every((key, index) => key === columnName(columns[index]));
      // UNIQUE takes no expressions, and a unique index cannot be deferred.
      const constraint = isPlain ? `UNIQUE (${[owner, ...keys].join(', ')})` : exclusion([owner, ...keys]);
      return { constraint: `${constraint} ${DEFERRED}`, indexesOwner: true };
    }
    case 'one-primary': {
      const [flag, per] = [column(spec.property), spec.per === undefined ? undefined : column(spec.per)];
      const marked = `item.${columnName(flag)}`;
      const scope = per ? [comparable(per, false)] : [];
      return {
        constraint: `${exclusion([owner, ...scope])} WHERE (${columnName(flag)}) ${DEFERRED}`,
        check: {
          // The constraint lets two primaries through where their scope is null, so this counts them.
          broken: per
            ? `EXISTS (SELECT ${rows} GROUP BY ${scope[0]} HAVING count(*) FILTER (WHERE ${marked}) <> 1)`
            : `NOT EXISTS (SELECT ${rows} AND ${marked}) AND EXISTS (SELECT ${rows})`,
          onInsert: true,
          onDelete: true,
          onUpdateOf: per ? [flag, per] : [flag],
        },
      };
    }
    case 'min-size': {
      const broken = `NOT EXISTS (SELECT ${rows} OFFSET ${spec.size - 1})`;
      return spec.size === 0 ? {} : { check: { broken, onDelete: true, onNewOwner: true } };
    }
    case 'max-size':
      return { check: { broken: `EXISTS (SELECT ${rows} OFFSET ${spec.size})`, onInsert: true } };
    case 'ordered': {
      const position = column(spec.property);
      const at = `item.${columnName(position)}`;
      const broken = `(SELECT count(DISTINCT ${at}) <> count(*) OR min(${at}) <> 0 OR max(${at}) <> count(*) - 1 ${rows})`;
      return spec.gaps ? {} : { check: { broken, onInsert: true, onDelete: true, onUpdateOf: [position] } };
    }
    case 'same-value': {
      const columns = spec.properties.map(column);
      const values = columns.map((shared) => comparable(shared, false)).join(', ');
      const broken = `EXISTS (SELECT ${rows} GROUP BY ${values} OFFSET 1)`;
      return { check: { broken, onInsert: true, onUpdateOf: columns } };
    }
    default:
      return {};
  }
}

export function itemsOfOwner({ item, column }: Link): string {
  return `FROM ${item.name} item WHERE item.${columnName(column)} = owner_key`;
}

function exclusion(keys: readonly string[]): string {
  return `EXCLUDE USING btree (${keys.map((key) => `${key} WITH =`).join(', ')})`;
}

/** ICU's root locale lowers text as JavaScript does, whatever the locale of the database. */
export function comparable(column: Column, ignoreCase: boolean): string {
  const name = columnName(column);
  const type = column.isArray ? 'array' : typeOf(column);
  if (ignoreCase && TEXT_TYPES.includes(type)) return `(lower(${name} COLLATE "und-x-icu") COLLATE "C")`;
  return type === 'json' ? `(${name}::jsonb)` : name;
}
