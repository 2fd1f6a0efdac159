import { ReadOnlyError } from '../../domain/errors';
import type { Junction, Table } from '../../schema/table';

export function directWriteError(table: Table): ReadOnlyError {
  const [{ name }, root] = [table.shape, rootOf(table).shape.name];
  const owner = table.owners[0]?.owner.shape.name;
  return new ReadOnlyError(
    `${name} rows cannot be written directly, since that would skip the rules of ${owner ?? name}. ` +
      `Load the ${root}, change it through its methods, and save or remove it. ` +
      `A migration script can use withoutGuards(), and an application that is being adopted, directWrites.`,
  );
}

export function linkWriteError({ owner, shape }: Junction): ReadOnlyError {
  return new ReadOnlyError(
    `The links of ${owner.shape.name}.${shape.name} cannot be written directly, or from the side of ${shape.item.name}. ` +
      `Load the ${rootOf(owner).shape.name}, change them through its methods, and save it.`,
  );
}

export function rootOf(table: Table): Table {
  const link = table.owners.find(({ owner }) => owner !== table);
  return link ? rootOf(link.owner) : table;
}
