import type { MigrationInterface } from 'typeorm';
import { CreateContactTables1797724800000 } from './1797724800000-create-contact-tables';
import { UpgradeContactsToFormatTwo1797800400000 } from './1797800400000-upgrade-contacts-to-format-2';

/** The contact model's migrations, for a data source's `migrations`. */
export const contactMigrations: (new () => MigrationInterface)[] = [
  CreateContactTables1797724800000,
  UpgradeContactsToFormatTwo1797800400000,
];
