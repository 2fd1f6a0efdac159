// Released: never edit this file. A change to the schema is a new migration.
import type { MigrationInterface, QueryRunner } from 'typeorm';
import { dataSourceOf } from '../mapping/typeorm-version';

const checkFunction = (name: string, table: string, owners: string, broken: string): string => `
CREATE OR REPLACE FUNCTION "${name}"() RETURNS trigger
LANGUAGE plpgsql SET search_path FROM CURRENT SET enable_seqscan = off AS $guard$
#variable_conflict use_variable
DECLARE
  owner_key "contact_info"."id"%TYPE;
  owner_keys text[];
  owner_text text;
  checked_owners text := coalesce(current_setting('typeorm_guarded.checked', true), '');
  large_owners text;
  owner_mark text;
BEGIN
  IF TG_LEVEL = 'STATEMENT' THEN
    PERFORM set_config('typeorm_guarded.checked', '', true), set_config('typeorm_guarded.checked_large', '', true);
    RETURN NULL;
  END IF;
  owner_keys := ARRAY[${owners}]::text[];
  FOREACH owner_text IN ARRAY owner_keys LOOP
    owner_mark := '<' || TG_RELID || TG_NAME || ' ' || quote_literal(owner_text) || '>';
    CONTINUE WHEN owner_text IS NULL OR strpos(checked_owners, owner_mark) > 0;
    large_owners := coalesce(current_setting('typeorm_guarded.checked_large', true), '');
    CONTINUE WHEN strpos(large_owners, owner_mark) > 0;
    owner_key := owner_text;
    UPDATE "contact_info" owner SET "version" = owner."version"
      WHERE owner."id" = owner_key AND owner.xmin <> pg_current_xact_id()::xid;
    IF ${broken} THEN
      IF EXISTS (SELECT FROM "contact_info" owner WHERE owner."id" = owner_key) THEN
        RAISE check_violation USING MESSAGE = 'The rule ' || TG_NAME || ' would be broken',
          CONSTRAINT = TG_NAME, TABLE = TG_TABLE_NAME, SCHEMA = TG_TABLE_SCHEMA;
      END IF;
    END IF;
    IF EXISTS (SELECT FROM "${table}" item WHERE item."contact_info_id" = owner_key OFFSET 100) THEN
      large_owners := set_config('typeorm_guarded.checked_large', owner_mark || left(large_owners, 100000), true);
    END IF;
    checked_owners := set_config('typeorm_guarded.checked', owner_mark || left(checked_owners, 300), true);
  END LOOP;
  RETURN NULL;
END
$guard$`;

export const UP = `
CREATE TABLE "contact_address" (
  "id" uuid NOT NULL,
  "label" character varying(50),
  "is_primary" boolean NOT NULL,
  "position" integer NOT NULL,
  "duplicate_key" text NOT NULL,
  "line1" character varying(200),
  "line2" character varying(200),
  "city" character varying(100),
  "region" character varying(100),
  "postal_code" character varying(20),
  "country" character varying(2),
  "contact_info_id" uuid NOT NULL,
  CONSTRAINT "PK_53003c26af98f76f2d3f4de1f4b" PRIMARY KEY ("id")
);
CREATE TABLE "contact_email" (
  "id" uuid NOT NULL,
  "label" character varying(50),
  "is_primary" boolean NOT NULL,
  "position" integer NOT NULL,
  "duplicate_key" text NOT NULL,
  "address" character varying(254) NOT NULL,
  "contact_info_id" uuid NOT NULL,
  CONSTRAINT "PK_7975ba85f06c64e78ab381f3bc2" PRIMARY KEY ("id")
);
CREATE INDEX "contact_email_duplicate_key" ON "contact_email" ("duplicate_key");
CREATE TABLE "contact_phone" (
  "id" uuid NOT NULL,
  "label" character varying(50),
  "is_primary" boolean NOT NULL,
  "position" integer NOT NULL,
  "duplicate_key" text NOT NULL,
  "number" character varying(50) NOT NULL,
  "country" character varying(2),
  "contact_info_id" uuid NOT NULL,
  CONSTRAINT "PK_b46365ba51856971e8f0bcd1493" PRIMARY KEY ("id")
);
CREATE INDEX "contact_phone_duplicate_key" ON "contact_phone" ("duplicate_key");
CREATE TABLE "contact_info" (
  "version" integer NOT NULL DEFAULT '1',
  "id" uuid NOT NULL,
  "created_at" TIMESTAMP WITH TIME ZONE NOT NULL DEFAULT now(),
  "updated_at" TIMESTAMP WITH TIME ZONE NOT NULL DEFAULT now(),
  CONSTRAINT "PK_65b98fa4ffb26dceb9192f5d496" PRIMARY KEY ("id")
);
CREATE TABLE "contact_company" (
  "version" integer NOT NULL DEFAULT '1',
  "id" uuid NOT NULL,
  "name" character varying(200) NOT NULL,
  "reference" character varying(100),
  "created_at" TIMESTAMP WITH TIME ZONE NOT NULL DEFAULT now(),
  "updated_at" TIMESTAMP WITH TIME ZONE NOT NULL DEFAULT now(),
  "contact_info_id" uuid NOT NULL,
  CONSTRAINT "UQ_dd3f3302555a0f098c2ab6a25f8" UNIQUE ("reference"),
  CONSTRAINT "REL_750345950fb462ee1844f112b5" UNIQUE ("contact_info_id"),
  CONSTRAINT "PK_c631c4b71c60284b413e7214e72" PRIMARY KEY ("id")
);
CREATE TABLE "contact_customer" (
  "version" integer NOT NULL DEFAULT '1',
  "id" uuid NOT NULL,
  "name" character varying(200) NOT NULL,
  "reference" character varying(100),
  "created_at" TIMESTAMP WITH TIME ZONE NOT NULL DEFAULT now(),
  "updated_at" TIMESTAMP WITH TIME ZONE NOT NULL DEFAULT now(),
  "organization" character varying(200),
  "contact_info_id" uuid NOT NULL,
  CONSTRAINT "UQ_eee7dd428661da604d574db445f" UNIQUE ("reference"),
  CONSTRAINT "REL_ecc99b59b84b14732a80d4482c" UNIQUE ("contact_info_id"),
  CONSTRAINT "PK_2838ec3d713f319d148e5987b1c" PRIMARY KEY ("id")
);
CREATE TABLE "contact_employee" (
  "version" integer NOT NULL DEFAULT '1',
  "id" uuid NOT NULL,
  "name" character varying(200) NOT NULL,
  "reference" character varying(100),
  "created_at" TIMESTAMP WITH TIME ZONE NOT NULL DEFAULT now(),
  "updated_at" TIMESTAMP WITH TIME ZONE NOT NULL DEFAULT now(),
  "job_title" character varying(200),
  "contact_info_id" uuid NOT NULL,
  CONSTRAINT "UQ_86c10541380be44ff92876d8593" UNIQUE ("reference"),
  CONSTRAINT "REL_d97abd8f66604b9ede68930758" UNIQUE ("contact_info_id"),
  CONSTRAINT "PK_c472fb90fecc527bc5646ea4877" PRIMARY KEY ("id")
);
ALTER TABLE "contact_address"
  ADD CONSTRAINT "FK_2966e05342ec1f61a038bd233d6"
  FOREIGN KEY ("contact_info_id") REFERENCES "contact_info"("id") ON DELETE CASCADE ON UPDATE NO ACTION;
ALTER TABLE "contact_email"
  ADD CONSTRAINT "FK_0ce6a74be0ca0c4b9db0a491624"
  FOREIGN KEY ("contact_info_id") REFERENCES "contact_info"("id") ON DELETE CASCADE ON UPDATE NO ACTION;
ALTER TABLE "contact_phone"
  ADD CONSTRAINT "FK_a40637406bc6ed1dfaafacb8f11"
  FOREIGN KEY ("contact_info_id") REFERENCES "contact_info"("id") ON DELETE CASCADE ON UPDATE NO ACTION;
ALTER TABLE "contact_company"
  ADD CONSTRAINT "FK_750345950fb462ee1844f112b51"
  FOREIGN KEY ("contact_info_id") REFERENCES "contact_info"("id") ON DELETE NO ACTION ON UPDATE NO ACTION;
ALTER TABLE "contact_customer"
  ADD CONSTRAINT "FK_ecc99b59b84b14732a80d4482ca"
  FOREIGN KEY ("contact_info_id") REFERENCES "contact_info"("id") ON DELETE NO ACTION ON UPDATE NO ACTION;
ALTER TABLE "contact_employee"
  ADD CONSTRAINT "FK_d97abd8f66604b9ede689307586"
  FOREIGN KEY ("contact_info_id") REFERENCES "contact_info"("id") ON DELETE NO ACTION ON UPDATE NO ACTION;
ALTER TABLE "contact_address"
  ADD CONSTRAINT "guard_contact_address_unique_530751b7"
  UNIQUE ("contact_info_id", "duplicate_key")
  DEFERRABLE INITIALLY DEFERRED;
ALTER TABLE "contact_address"
  ADD CONSTRAINT "guard_contact_address_one_primary_5833cb39"
  EXCLUDE USING btree ("contact_info_id" WITH =) WHERE ("is_primary")
  DEFERRABLE INITIALLY DEFERRED;
${checkFunction(
  'guard_contact_address_one_primary_1f616248',
  'contact_address',
  'OLD."contact_info_id", NEW."contact_info_id"',
  'NOT EXISTS (SELECT FROM "contact_address" item WHERE item."contact_info_id" = owner_key AND item."is_primary") AND EXISTS (SELECT FROM "contact_address" item WHERE item."contact_info_id" = owner_key)',
)};
CREATE CONSTRAINT TRIGGER "guard_contact_address_one_primary_1f616248_check"
  AFTER INSERT OR UPDATE OF "contact_info_id", "is_primary" OR DELETE ON "contact_address"
  DEFERRABLE INITIALLY DEFERRED FOR EACH ROW
  EXECUTE FUNCTION "guard_contact_address_one_primary_1f616248"();
CREATE TRIGGER "guard_contact_address_one_primary_1f616248_reset"
  BEFORE INSERT OR UPDATE OF "contact_info_id", "is_primary" OR DELETE ON "contact_address" FOR EACH STATEMENT
  WHEN (current_setting('typeorm_guarded.checked', true) <> '')
  EXECUTE FUNCTION "guard_contact_address_one_primary_1f616248"();
${checkFunction(
  'guard_contact_address_max_size_3ce6319c',
  'contact_address',
  'NEW."contact_info_id"',
  'EXISTS (SELECT FROM "contact_address" item WHERE item."contact_info_id" = owner_key OFFSET 10000)',
)};
CREATE CONSTRAINT TRIGGER "guard_contact_address_max_size_3ce6319c_check"
  AFTER INSERT OR UPDATE OF "contact_info_id" ON "contact_address"
  DEFERRABLE INITIALLY DEFERRED FOR EACH ROW
  EXECUTE FUNCTION "guard_contact_address_max_size_3ce6319c"();
CREATE TRIGGER "guard_contact_address_max_size_3ce6319c_reset"
  BEFORE INSERT OR UPDATE OF "contact_info_id" ON "contact_address" FOR EACH STATEMENT
  WHEN (current_setting('typeorm_guarded.checked', true) <> '')
  EXECUTE FUNCTION "guard_contact_address_max_size_3ce6319c"();
ALTER TABLE "contact_phone"
  ADD CONSTRAINT "guard_contact_phone_unique_2ae96903"
  UNIQUE ("contact_info_id", "duplicate_key")
  DEFERRABLE INITIALLY DEFERRED;
ALTER TABLE "contact_phone"
  ADD CONSTRAINT "guard_contact_phone_one_primary_8b1d9f12"
  EXCLUDE USING btree ("contact_info_id" WITH =) WHERE ("is_primary")
  DEFERRABLE INITIALLY DEFERRED;
${checkFunction(
  'guard_contact_phone_one_primary_90ff3643',
  'contact_phone',
  'OLD."contact_info_id", NEW."contact_info_id"',
  'NOT EXISTS (SELECT FROM "contact_phone" item WHERE item."contact_info_id" = owner_key AND item."is_primary") AND EXISTS (SELECT FROM "contact_phone" item WHERE item."contact_info_id" = owner_key)',
)};
CREATE CONSTRAINT TRIGGER "guard_contact_phone_one_primary_90ff3643_check"
  AFTER INSERT OR UPDATE OF "contact_info_id", "is_primary" OR DELETE ON "contact_phone"
  DEFERRABLE INITIALLY DEFERRED FOR EACH ROW
  EXECUTE FUNCTION "guard_contact_phone_one_primary_90ff3643"();
CREATE TRIGGER "guard_contact_phone_one_primary_90ff3643_reset"
  BEFORE INSERT OR UPDATE OF "contact_info_id", "is_primary" OR DELETE ON "contact_phone" FOR EACH STATEMENT
  WHEN (current_setting('typeorm_guarded.checked', true) <> '')
  EXECUTE FUNCTION "guard_contact_phone_one_primary_90ff3643"();
${checkFunction(
  'guard_contact_phone_max_size_6988dbd5',
  'contact_phone',
  'NEW."contact_info_id"',
  'EXISTS (SELECT FROM "contact_phone" item WHERE item."contact_info_id" = owner_key OFFSET 10000)',
)};
CREATE CONSTRAINT TRIGGER "guard_contact_phone_max_size_6988dbd5_check"
  AFTER INSERT OR UPDATE OF "contact_info_id" ON "contact_phone"
  DEFERRABLE INITIALLY DEFERRED FOR EACH ROW
  EXECUTE FUNCTION "guard_contact_phone_max_size_6988dbd5"();
CREATE TRIGGER "guard_contact_phone_max_size_6988dbd5_reset"
  BEFORE INSERT OR UPDATE OF "contact_info_id" ON "contact_phone" FOR EACH STATEMENT
  WHEN (current_setting('typeorm_guarded.checked', true) <> '')
  EXECUTE FUNCTION "guard_contact_phone_max_size_6988dbd5"();
ALTER TABLE "contact_email"
  ADD CONSTRAINT "guard_contact_email_unique_9a6de32c"
  UNIQUE ("contact_info_id", "duplicate_key")
  DEFERRABLE INITIALLY DEFERRED;
ALTER TABLE "contact_email"
  ADD CONSTRAINT "guard_contact_email_one_primary_287efe70"
  EXCLUDE USING btree ("contact_info_id" WITH =) WHERE ("is_primary")
  DEFERRABLE INITIALLY DEFERRED;
${checkFunction(
  'guard_contact_email_one_primary_45840eba',
  'contact_email',
  'OLD."contact_info_id", NEW."contact_info_id"',
  'NOT EXISTS (SELECT FROM "contact_email" item WHERE item."contact_info_id" = owner_key AND item."is_primary") AND EXISTS (SELECT FROM "contact_email" item WHERE item."contact_info_id" = owner_key)',
)};
CREATE CONSTRAINT TRIGGER "guard_contact_email_one_primary_45840eba_check"
  AFTER INSERT OR UPDATE OF "contact_info_id", "is_primary" OR DELETE ON "contact_email"
  DEFERRABLE INITIALLY DEFERRED FOR EACH ROW
  EXECUTE FUNCTION "guard_contact_email_one_primary_45840eba"();
CREATE TRIGGER "guard_contact_email_one_primary_45840eba_reset"
  BEFORE INSERT OR UPDATE OF "contact_info_id", "is_primary" OR DELETE ON "contact_email" FOR EACH STATEMENT
  WHEN (current_setting('typeorm_guarded.checked', true) <> '')
  EXECUTE FUNCTION "guard_contact_email_one_primary_45840eba"();
${checkFunction(
  'guard_contact_email_max_size_69d839ac',
  'contact_email',
  'NEW."contact_info_id"',
  'EXISTS (SELECT FROM "contact_email" item WHERE item."contact_info_id" = owner_key OFFSET 10000)',
)};
CREATE CONSTRAINT TRIGGER "guard_contact_email_max_size_69d839ac_check"
  AFTER INSERT OR UPDATE OF "contact_info_id" ON "contact_email"
  DEFERRABLE INITIALLY DEFERRED FOR EACH ROW
  EXECUTE FUNCTION "guard_contact_email_max_size_69d839ac"();
CREATE TRIGGER "guard_contact_email_max_size_69d839ac_reset"
  BEFORE INSERT OR UPDATE OF "contact_info_id" ON "contact_email" FOR EACH STATEMENT
  WHEN (current_setting('typeorm_guarded.checked', true) <> '')
  EXECUTE FUNCTION "guard_contact_email_max_size_69d839ac"();`;

const DOWN = `
DROP TABLE "contact_customer", "contact_company", "contact_employee";
DROP TABLE "contact_address", "contact_phone", "contact_email";
DROP TABLE "contact_info";
DROP FUNCTION
  "guard_contact_address_one_primary_1f616248",
  "guard_contact_address_max_size_3ce6319c",
  "guard_contact_phone_one_primary_90ff3643",
  "guard_contact_phone_max_size_6988dbd5",
  "guard_contact_email_one_primary_45840eba",
  "guard_contact_email_max_size_69d839ac";`;

export class CreateContactTables1797724800000 implements MigrationInterface {
  readonly name = 'CreateContactTables1797724800000';

  up(runner: QueryRunner): Promise<void> {
    return runInSchema(runner, UP);
  }

  down(runner: QueryRunner): Promise<void> {
    return runInSchema(runner, DOWN);
  }
}

/** Runs SQL in the data source's `schema`, where it has one. */
function runInSchema(runner: QueryRunner, sql: string): Promise<void> {
  const { schema } = dataSourceOf(runner).options as { schema?: string };
  return runner.manager.transaction(async (manager) => {
    const setPath = "SELECT set_config('search_path', $1, true)";
    const [{ search_path: before }] = await manager.query<{ search_path: string }[]>('SHOW search_path');
    if (schema) await manager.query(setPath, [dataSourceOf(runner).driver.escape(schema)]);
    await manager.query(sql);
    await manager.query(setPath, [before]);
  });
}
