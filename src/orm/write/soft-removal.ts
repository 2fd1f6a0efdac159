import { MappingError } from '../../domain/errors';
import type { PendingChanges } from '../../domain/pending/unsaved-rows';
import type { EntityState } from '../../domain/state/entity-state';
import { tableOf } from '../context/context';
import type { Write } from './save-call';

/**
 * Marks or unmarks the root's row and nothing else, so its items come back as they were. Other changes to the
 * aggregate stay pending.
 */
export function softRemoval({ context, mode }: Write, root: EntityState): PendingChanges | undefined {
  const { metadata, shape } = tableOf(context, root.shape.type);
  const field = shape.fields.find(({ property }) => property === metadata.deleteDateColumn?.propertyPath);
  if (!field) throw new MappingError(`${shape.name} cannot be soft-removed. Give it a @DeleteDateColumn.`);

  const stored = root.stored?.values ?? {};
  const removing = mode === 'softRemove';
  if (stored[field.property] !== undefined && removing === (stored[field.property] !== null))
    return undefined;
  const values = { ...stored, [field.property]: removing ? (): string => 'CURRENT_TIMESTAMP' : null };
  const updates = [{ state: root, holder: undefined, values, changed: [field] }];
  return { root, inserts: [], updates, deletes: [], collections: new Map() };
}
