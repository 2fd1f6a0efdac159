import { refusal } from '../errors';
import type { EntityState } from '../state/entity-state';
import { collectionPath, pathOf } from '../state/path';
import { defineRule } from './define-rule';
import { NO_BREACHES } from './rule-definition';
import type { Rule } from './rule-type';

/** Options of `appendOnly`. */
export interface AppendOnlyOptions {
  /** The last item can be changed until another is added. It still cannot be removed. */
  readonly lastEditable?: boolean;
}

/** Items can be added, but not changed, moved or removed. That covers the collections inside them. */
export function appendOnly({ lastEditable = false }: AppendOnlyOptions = {}): Rule<unknown> {
  const allowChange = (item: EntityState, last: EntityState | undefined): void => {
    if (!lastEditable || item !== last) throw refusal('append-only', pathOf(item), 'cannot be changed');
  };
  const message = 'can only be added to';

  return defineRule({
    name: 'append-only',
    spec: { kind: 'append-only' },
    message,
    properties: [],
    allowChangeBelow: (item) => allowChange(item, item.holder?.members.at(-1)),
    keep: (collection) => ({
      settle({ items = [], removed = [], reordered }) {
        if (removed.length || reordered) throw refusal('append-only', collectionPath(collection), message);
        const last = collection.members.at(-1 - items.filter(({ before }) => !before).length);
        for (const { item, before, changed } of items) if (before && changed) allowChange(item, last);
      },
      breaches: () => NO_BREACHES,
    }),
  });
}
