import { UsageError } from '../../domain/errors';
import { identityOf } from '../../domain/shape/values';
import { type Table, typeOf } from '../../schema/table';

const UUID = /^[0-9a-f]{8}(-?[0-9a-f]{4}){3}-?[0-9a-f]{12}$/i;
const INTEGER_BITS: Readonly<Record<string, bigint>> = { smallint: 15n, integer: 31n, bigint: 63n };

export function keyParameter({ metadata, key }: Table, id: unknown): unknown {
  return metadata.dataSource.driver.preparePersistentValue(id, key);
}

/**
 * Whether a row could have this key. An id from a URL may be any text, and PostgreSQL would answer text that is
 * no UUID with an error that aborts the caller's transaction.
 */
export function couldBeKey(table: Table, id: unknown): boolean {
  if (id === undefined || id === null) throw new UsageError(`The id of ${table.shape.name} is ${id}.`);
  const value = keyParameter(table, id);
  const type = typeOf(table.key);
  if (type === 'uuid') return typeof value === 'string' && UUID.test(value);
  if (!(type in INTEGER_BITS)) return typeof value !== 'string' || !value.includes('\0');
  const text = identityOf(value);
  if (!/^-?\d{1,19}$/.test(text)) return false;
  const [number, limit] = [BigInt(text), 2n ** INTEGER_BITS[type]];
  return number >= -limit && number < limit;
}
