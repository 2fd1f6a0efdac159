import type { MigrationInterface } from 'typeorm';
import { CreateContactTables1797724800000 } from './1797724800000-create-contact-tables';

/** The contact model's migrations, for a data source's `migrations`. */
export const contactMigrations: (new () => MigrationInterface)[] = [CreateContactTables1797724800000];
