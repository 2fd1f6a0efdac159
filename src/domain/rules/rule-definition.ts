import type { Values } from '../shape/shape';
import type { CollectionState } from '../state/collection-state';
import type { EntityState } from '../state/entity-state';

/** What a rule says, as data. `src/schema` turns it into SQL. */
export type RuleSpec =
  | { readonly kind: 'unique'; readonly properties: readonly string[]; readonly ignoreCase: boolean }
  | { readonly kind: 'one-primary'; readonly property: string; readonly per: string | undefined }
  | { readonly kind: 'min-size' | 'max-size'; readonly size: number }
  | { readonly kind: 'ordered'; readonly property: string; readonly gaps: boolean }
  | { readonly kind: 'same-value'; readonly properties: readonly string[] }
  | { readonly kind: 'append-only' | 'derived' | 'custom' };

/** One way in which a collection breaks a rule. */
export interface Breach {
  /** The same breach has the same key before and after a change. */
  readonly key: string;
  /** How far the rule is broken, where that has a measure. */
  readonly degree?: number;
  /** For a breach with no measure: whether a single change made it worse. */
  readonly worsens?: (before: Breach) => boolean;
  readonly size?: number;
  readonly message: string;
  readonly item?: EntityState;
  readonly property?: string;
}

export interface ItemEdit {
  readonly item: EntityState;
  /** The values that the caller asked for, whether or not they differ. */
  readonly stated: Values;
  /** Undefined for an item that was added. */
  readonly before: Values | undefined;
  readonly changed: boolean;
}

/** What one call did to a collection. */
export interface Edit {
  readonly items?: readonly ItemEdit[];
  readonly removed?: readonly EntityState[];
  readonly successor?: EntityState | undefined;
  readonly reordered?: boolean;
  /** The caller gave the whole list. */
  readonly whole?: boolean;
}

/** Keeps one rule for one collection. It sees items come and go, so that a change costs no pass over them all. */
export interface Keeper {
  enter?(item: EntityState): void;
  leave?(item: EntityState): void;
  /** Refuses a list that is too long before any of it is read. */
  allowSize?(size: number): void;
  /** Makes the changes that follow from an edit, or refuses the edit. */
  settle?(edit: Edit): void;
  breaches(): readonly Breach[];
  /** Like `breaches`, with those that are too costly to look for on every change. */
  audit?(): readonly Breach[];
  /** Mends stored data that breaks the rule, where there is one obvious way. */
  mend?(): void;
}

export interface RuleDefinition {
  readonly name: string;
  readonly spec: RuleSpec;
  /** The rule in words, for a refusal by the database. */
  readonly message: string;
  /** Every property of the item that the rule names. */
  readonly properties: readonly string[];
  /** The properties that only the rule may set. */
  readonly manages?: readonly string[];
  /** The properties that are left out of JSON. */
  readonly hides?: readonly string[];
  /** Two items with the same key are the same item. `undefined` matches nothing. */
  readonly uniqueKey?: (values: Values) => string | undefined;
  readonly derive?: (values: Values) => Values;
  /** Refuses a change to the collections of one of the items. */
  readonly allowChangeBelow?: (item: EntityState) => void;
  keep(collection: CollectionState): Keeper;
}

export const NO_BREACHES: readonly Breach[] = Object.freeze([]);
