import { addedViolations, breachesOf } from '../domain/changes/violations';
import { keepersOf } from '../domain/rules/keepers';
import { primarySpec } from '../domain/rules/one-primary';
import type { RuleSpec } from '../domain/shape/rule-shape';
import type { CollectionState } from '../domain/state/collection-state';
import type { EntityState } from '../domain/state/entity-state';
import { oldest } from '../domain/state/item-order';
import { journaled } from '../domain/state/undo-journal';
import { walk } from '../domain/state/walk';

/** One change to one item. */
export interface RepairStep {
  /** The name of the root's class. */
  readonly entity: string;
  /** The root's id. */
  readonly id: unknown;
  readonly collection: string;
  readonly itemId: unknown;
  /** `keep-duplicate` changes nothing: another table refers to the item, or its collection is append-only. */
  readonly action: 'refresh-key' | 'drop-duplicate' | 'keep-duplicate' | 'promote' | 'demote' | 'renumber';
}

/** Tells which of these items other rows refer to. Given only when duplicates are to be dropped. */
export type Referred = (items: readonly EntityState[]) => Promise<ReadonlySet<EntityState>>;

type Note = (item: EntityState, action: RepairStep['action']) => void;

/** Mends a whole root in memory, and says how. */
export async function mend(root: EntityState, referred: Referred | undefined): Promise<RepairStep[]> {
  const steps: RepairStep[] = [];
  const collections: CollectionState[] = [];
  walk(root, (state) => collections.push(...state.collections));

  for (const collection of collections) {
    const note: Note = (item, action) =>
      void steps.push({
        entity: root.shape.name,
        id: root.key,
        collection: collection.shape.name,
        itemId: item.key,
        action,
      });
    // A fresh key can turn out to be a duplicate, which the save would refuse unless that is dropped too.
    if (referred || !addsViolations(collection, 'derived'))
      mendRule(collection, 'derived', (item) => note(item, 'refresh-key'));
    if (referred) await dropDuplicates(collection, referred, note);
    const primaries = collection.shape.rules.flatMap(({ spec }) =>
      spec.kind === 'one-primary' ? spec.property : [],
    );
    mendRule(collection, 'one-primary', (item, before) =>
      note(
        item,
        primaries.some((flag) => item.current[flag] === true && before[flag] !== true) ? 'promote' : 'demote',
      ),
    );
    mendRule(collection, 'ordered', (item) => note(item, 'renumber'));
  }
  return steps;
}

function mendRule(
  collection: CollectionState,
  kind: RuleSpec['kind'],
  onChange: (item: EntityState, before: EntityState['current']) => void,
): void {
  const { members, shape } = collection;
  const before = members.map((item) => item.current);
  keepersOf(collection).forEach((keeper, index) => shape.rules[index].spec.kind === kind && keeper.mend?.());
  members.forEach((item, index) => item.current !== before[index] && onChange(item, before[index]));
}

function addsViolations(collection: CollectionState, kind: RuleSpec['kind']): boolean {
  if (!collection.shape.rules.some(({ spec }) => spec.kind === kind)) return false;
  const before = breachesOf(collection);
  return journaled(() => {
    mendRule(collection, kind, () => undefined);
    return addedViolations(collection, breachesOf(collection), before).length > 0;
  }, false);
}

/** Of equal items the one that stays is one that other rows refer to, else the primary, else the oldest. */
async function dropDuplicates(collection: CollectionState, referred: Referred, note: Note): Promise<void> {
  const { rules } = collection.shape;
  const flag = primarySpec(collection.shape)?.property;
  const isPrimary = (item: EntityState): boolean => flag !== undefined && item.current[flag] === true;

  for (const { uniqueKey } of rules) {
    const byKey = new Map<string | undefined, EntityState[]>();
    for (const item of uniqueKey ? collection.members : []) {
      const key = uniqueKey?.(item.current);
      if (key !== undefined && !byKey.get(key)?.push(item)) byKey.set(key, [item]);
    }
    const groups = [...byKey.values()].filter((group) => group.length > 1);
    if (groups.length === 0) continue;

    const isAppendOnly = rules.some(({ spec }) => spec.kind === 'append-only');
    const fixed = isAppendOnly ? new Set(groups.flat()) : await referred(groups.flat());
    const dropped = new Set<EntityState>();
    for (const group of groups) {
      const candidates = group.some((item) => fixed.has(item))
        ? group.filter((item) => fixed.has(item))
        : group;
      const kept = oldest(candidates.some(isPrimary) ? candidates.filter(isPrimary) : candidates);
      for (const item of group.filter((other) => other !== kept)) {
        note(item, fixed.has(item) ? 'keep-duplicate' : 'drop-duplicate');
        if (!fixed.has(item)) dropped.add(item);
      }
      if (
        flag === undefined ||
        isPrimary(kept) ||
        !group.some((item) => dropped.has(item) && isPrimary(item))
      )
        continue;
      kept.write({ [flag]: true });
      note(kept, 'promote');
    }
    collection.setMembers(collection.members.filter((item) => !dropped.has(item)));
  }
}
