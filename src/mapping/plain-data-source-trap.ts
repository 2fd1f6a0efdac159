import type { ValueTransformer } from 'typeorm';
import { MappingError } from '../domain/errors';

function refuse(): never {
  throw new MappingError(
    'An AggregateRoot was used on a plain DataSource, which would not save its collections. ' +
      'Create the data source with `new GuardedDataSource(options)`.',
  );
}

/**
 * Sits on the version column, where every read and insert of a root passes, even with listeners off.
 * `GuardedDataSource` takes it off.
 */
export const plainDataSourceTrap: ValueTransformer = { to: refuse, from: refuse };
