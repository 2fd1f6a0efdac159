import { randomUUID } from 'node:crypto';
import { EntitySchema, type EntitySchemaColumnOptions } from 'typeorm';

/** The contact tables as a plain TypeORM application would map them: public arrays that cascade. */

export interface PlainItem {
  id: string;
  isPrimary: boolean;
  position: number;
  duplicateKey: string;
  line1?: string;
  label?: string;
}

export interface PlainContact {
  id: string;
  version: number;
  addresses: PlainItem[];
  phones: PlainItem[];
  emails: PlainItem[];
}

/** Each kind's table, and its own text columns by property. */
export const ITEM_TABLES = {
  addresses: [
    'contact_address',
    {
      line1: 'line1',
      line2: 'line2',
      city: 'city',
      region: 'region',
      postalCode: 'postal_code',
      country: 'country',
    },
  ],
  phones: ['contact_phone', { number: 'number', country: 'country' }],
  emails: ['contact_email', { address: 'address' }],
} as const;

export function newItem(
  { input, duplicateKey }: { input: object; duplicateKey: string },
  position: number,
): PlainItem {
  return { ...input, id: randomUUID(), isPrimary: position === 0, position, duplicateKey };
}

const itemSchemas = Object.entries(ITEM_TABLES).map(([kind, [tableName, texts]]) => {
  const own = Object.entries({ ...texts, label: 'label' }).map(
    ([property, name]): [string, EntitySchemaColumnOptions] => [
      property,
      { name, type: 'varchar', nullable: true },
    ],
  );
  return new EntitySchema<Record<string, unknown>>({
    name: kind,
    tableName,
    columns: {
      id: { type: 'uuid', primary: true },
      isPrimary: { name: 'is_primary', type: 'boolean' },
      position: { type: 'integer' },
      duplicateKey: { name: 'duplicate_key', type: 'text' },
      ...Object.fromEntries(own),
    },
    relations: {
      contact: {
        type: 'many-to-one',
        target: 'contact',
        joinColumn: { name: 'contact_info_id' },
        orphanedRowAction: 'delete',
      },
    },
  });
});

export const plainContact = new EntitySchema<PlainContact & { createdAt: Date; updatedAt: Date }>({
  name: 'contact',
  tableName: 'contact_info',
  columns: {
    id: { type: 'uuid', primary: true },
    version: { type: 'integer', version: true },
    createdAt: { name: 'created_at', type: 'timestamptz', createDate: true },
    updatedAt: { name: 'updated_at', type: 'timestamptz', updateDate: true },
  },
  relations: Object.fromEntries(
    Object.keys(ITEM_TABLES).map((kind) => [
      kind,
      {
        type: 'one-to-many',
        target: kind,
        inverseSide: 'contact',
        cascade: true,
        orphanedRowAction: 'delete',
      },
    ]),
  ),
});

export const plainEntities = [plainContact, ...itemSchemas];
