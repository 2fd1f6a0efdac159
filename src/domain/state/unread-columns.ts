import { type ColumnPath, type Entity, valueAt } from '../shape/property-bags';
import { copyValue, equalValues, isObject } from '../shape/values';

/**
 * A column that a select left out. Its property may hold the constructor's initial value, which says nothing of the
 * row: it is neither taken as stored nor written, until somebody assigns it or changes it in place.
 */
export interface UnreadColumn {
  readonly path: ColumnPath;
  readonly initial: unknown;
  isAssigned: boolean;
}

export function watchUnread(entity: Entity, paths: readonly ColumnPath[]): UnreadColumn[] {
  return paths.map((path) => {
    const column = { path, initial: copyValue(valueAt(entity, path)), isAssigned: false };
    for (const [level, property] of column.initial === undefined ? [] : path.entries()) {
      const holder = valueAt(entity, path.slice(0, level));
      if (isObject(holder)) onAssign(holder, property, () => (column.isAssigned = true));
    }
    return column;
  });
}

/** Takes the initial values out of a copy of the entity's fields. */
export function withoutUnread(values: Entity, columns: readonly UnreadColumn[]): Entity {
  for (const { path, initial, isAssigned } of columns) {
    const holder = valueAt(values, path.slice(0, -1));
    const property = path[path.length - 1];
    if (!isAssigned && isObject(holder) && equalValues(holder[property], initial))
      holder[property] = undefined;
  }
  return values;
}

function onAssign(holder: Entity, property: string, notify: () => void): void {
  let value = holder[property];
  const earlier = Object.getOwnPropertyDescriptor(holder, property);
  Object.defineProperty(holder, property, {
    enumerable: true,
    configurable: true,
    get: () => value,
    set(next: unknown) {
      earlier?.set?.call(holder, next);
      value = next;
      notify();
    },
  });
}
