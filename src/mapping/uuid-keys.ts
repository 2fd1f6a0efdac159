import { randomUUID } from 'node:crypto';

let last = 0;

/** How to make a key in place of a UUID column's default. With any other default, only the database can. */
export function uuidMaker(columnDefault: unknown): (() => string) | undefined {
  const sql: unknown =
    typeof columnDefault === 'function' ? (columnDefault as () => unknown)() : columnDefault;
  if (sql === undefined) return randomUUID;
  const name =
    typeof sql === 'string' ? /^\s*(?:\w+\.)?(\w+)\(\)\s*$/.exec(sql.toLowerCase())?.[1] : undefined;
  if (name === 'uuidv7') return timeOrderedUuid;
  return name && ['gen_random_uuid', 'uuid_generate_v4', 'uuidv4'].includes(name) ? randomUUID : undefined;
}

/** Version 7 of RFC 9562, with a counter in the 12 bits after the milliseconds, so that keys ascend. */
function timeOrderedUuid(): string {
  last = Math.max(Date.now(), last + 1 / 4096);
  const time = Math.floor(last).toString(16).padStart(12, '0');
  const counter = ((last % 1) * 4096).toString(16).padStart(3, '0');
  return `${time.slice(0, 8)}-${time.slice(8)}-7${counter}${randomUUID().slice(18)}`;
}
