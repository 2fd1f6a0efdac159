// Written by .ci/write-format.ts. Once released, never change it.

interface Check {
  readonly name: string;
  readonly sql: string;
}

const onePrimary = (table: string, name: string): Check => ({
  name,
  sql: `
CREATE UNLOGGED TABLE "${name}_turns" (owner_hash bigint, source oid, mark bigint, PRIMARY KEY (owner_hash, source));
CREATE OR REPLACE FUNCTION "${name}"() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET enable_seqscan = off AS $guard$
#variable_conflict use_variable
DECLARE
  owner_key record;
  owner_writer xid;
  owner_table oid;
  is_large boolean;
  key_hash bigint;
  writes bigint;
BEGIN
  IF NOT ((TG_TABLE_NAME = '${table}' OR TG_TABLE_NAME = 'contact_info') AND pg_catalog.starts_with(
    pg_catalog.current_setting('search_path'), pg_catalog.format('pg_catalog, %I,', TG_TABLE_SCHEMA)))
  THEN
    PERFORM pg_catalog.set_config('search_path', pg_catalog.format('pg_catalog, %s, %s',
        p.pronamespace::regnamespace, pg_catalog.current_setting('search_path')), true)
      FROM pg_catalog.pg_trigger t JOIN pg_catalog.pg_proc p ON p.oid = t.tgfoid
      WHERE t.tgrelid = TG_RELID AND t.tgname = TG_NAME;
    IF pg_catalog.starts_with(TG_TABLE_SCHEMA, 'pg_temp') OR (coalesce(pg_catalog.pg_partition_root(TG_RELID)::oid, TG_RELID)
      IN (pg_catalog.to_regclass('"${table}"')::oid, pg_catalog.to_regclass('"contact_info"')::oid)) IS NOT TRUE
    THEN
      RAISE insufficient_privilege USING MESSAGE = pg_catalog.format('The trigger %s is not on the table of its rule', TG_NAME);
    END IF;
  END IF;
  IF TG_NARGS > 0 AND TG_OP = 'DELETE' THEN
    DELETE FROM "${name}_turns" turn WHERE turn.owner_hash = pg_catalog.hash_record_extended(ROW(OLD."id"), 0);
    RETURN NULL;
  END IF;
  FOR side IN 0..1 LOOP
    CASE
      WHEN side = 0 THEN
        CONTINUE WHEN TG_OP = 'INSERT' OR (OLD."is_primary") IS NOT TRUE;
        owner_key := ROW(OLD."contact_info_id");
      WHEN side = 1 THEN
        CONTINUE WHEN TG_OP = 'DELETE' OR (NOT coalesce(NEW."is_primary", false)) IS NOT TRUE;
        owner_key := ROW(NEW."contact_info_id");
    END CASE;
    key_hash := pg_catalog.hash_record_extended(ROW(owner_key.f1), 0);
    writes := pg_catalog.hash_record_extended(ROW(
      pg_catalog.pg_current_xact_id(), pg_catalog.statement_timestamp(), pg_catalog.pg_relation_filenode(TG_RELID),
      pg_catalog.pg_stat_get_xact_tuples_inserted(TG_RELID) + pg_catalog.pg_stat_get_xact_tuples_updated(TG_RELID)
        + pg_catalog.pg_stat_get_xact_tuples_deleted(TG_RELID)), 0);
    IF pg_catalog.current_setting('typeorm_guarded.${name}', true) = 'marked' AND pg_catalog.current_setting('track_counts') = 'on' THEN
      PERFORM FROM "${name}_turns" turn
        WHERE turn.owner_hash = key_hash AND turn.source = TG_RELID AND turn.mark = writes;
      CONTINUE WHEN FOUND;
    END IF;
    SELECT owner.xmin, owner.tableoid, EXISTS (SELECT FROM "${table}" item WHERE item."contact_info_id" OPERATOR(pg_catalog.=) owner_key.f1 OFFSET 8)
      INTO owner_writer, owner_table, is_large FROM "contact_info" owner WHERE owner."id" OPERATOR(pg_catalog.=) owner_key.f1;
    CONTINUE WHEN NOT FOUND;
    IF NOT ((owner_writer = pg_catalog.pg_current_xact_id()::xid OR CASE WHEN TG_OP = 'DELETE' THEN false ELSE owner_writer = NEW.xmin END)
      AND (pg_catalog.current_setting('transaction_isolation') = 'read committed' OR pg_catalog.current_setting('track_counts') = 'on'
        AND pg_catalog.pg_stat_get_xact_tuples_updated(owner_table) + pg_catalog.pg_stat_get_xact_tuples_deleted(owner_table) = 0))
    THEN
      PERFORM FROM "contact_info" owner WHERE owner."id" OPERATOR(pg_catalog.=) owner_key.f1 FOR NO KEY UPDATE;
      INSERT INTO "${name}_turns" VALUES (key_hash, 0)
        ON CONFLICT (owner_hash, source) DO UPDATE SET mark = NULL;
    END IF;
    IF NOT EXISTS (SELECT FROM "${table}" item WHERE item."contact_info_id" OPERATOR(pg_catalog.=) owner_key.f1 AND item."is_primary") AND EXISTS (SELECT FROM "${table}" item WHERE item."contact_info_id" OPERATOR(pg_catalog.=) owner_key.f1) THEN
      CONTINUE WHEN NOT EXISTS (SELECT FROM "contact_info" owner WHERE owner."id" OPERATOR(pg_catalog.=) owner_key.f1);
      RAISE check_violation USING MESSAGE = pg_catalog.format('The rule %s would be broken', TG_NAME),
        CONSTRAINT = TG_NAME, TABLE = TG_TABLE_NAME, SCHEMA = TG_TABLE_SCHEMA;
    END IF;
    IF is_large AND pg_catalog.current_setting('track_counts') = 'on' THEN
      INSERT INTO "${name}_turns" VALUES (key_hash, TG_RELID, writes)
        ON CONFLICT (owner_hash, source) DO UPDATE SET mark = writes;
      PERFORM pg_catalog.set_config('typeorm_guarded.${name}', 'marked', true);
    END IF;
  END LOOP;
  RETURN NULL;
END
$guard$;
DO $pin$ BEGIN EXECUTE pg_catalog.format('ALTER FUNCTION %s() SET search_path = pg_catalog, %s, %s, pg_temp',
  '"${name}"',
  (SELECT relnamespace FROM pg_class WHERE oid = '"${table}"'::regclass)::regnamespace,
  (SELECT relnamespace FROM pg_class WHERE oid = '"contact_info"'::regclass)::regnamespace);
END $pin$;
REVOKE ALL ON FUNCTION "${name}"() FROM PUBLIC;
CREATE CONSTRAINT TRIGGER "${name}_check" AFTER INSERT OR DELETE ON "${table}"
  DEFERRABLE INITIALLY DEFERRED FOR EACH ROW
  EXECUTE FUNCTION "${name}"();
CREATE CONSTRAINT TRIGGER "${name}_edit" AFTER UPDATE ON "${table}"
  DEFERRABLE INITIALLY DEFERRED FOR EACH ROW
  WHEN (OLD."contact_info_id" IS DISTINCT FROM NEW."contact_info_id" OR OLD."is_primary" IS DISTINCT FROM NEW."is_primary")
  EXECUTE FUNCTION "${name}"();
CREATE TRIGGER "${name}_gone" AFTER DELETE ON "contact_info" FOR EACH ROW
  EXECUTE FUNCTION "${name}"('owner')`,
});

const maxSize = (table: string, name: string): Check => ({
  name,
  sql: `
CREATE UNLOGGED TABLE "${name}_turns" (owner_hash bigint, source oid, mark bigint, PRIMARY KEY (owner_hash, source));
CREATE OR REPLACE FUNCTION "${name}"() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET enable_seqscan = off AS $guard$
#variable_conflict use_variable
DECLARE
  owner_key record;
  owner_writer xid;
  owner_table oid;
  is_large boolean;
  key_hash bigint;
  writes bigint;
BEGIN
  IF NOT ((TG_TABLE_NAME = '${table}' OR TG_TABLE_NAME = 'contact_info') AND pg_catalog.starts_with(
    pg_catalog.current_setting('search_path'), pg_catalog.format('pg_catalog, %I,', TG_TABLE_SCHEMA)))
  THEN
    PERFORM pg_catalog.set_config('search_path', pg_catalog.format('pg_catalog, %s, %s',
        p.pronamespace::regnamespace, pg_catalog.current_setting('search_path')), true)
      FROM pg_catalog.pg_trigger t JOIN pg_catalog.pg_proc p ON p.oid = t.tgfoid
      WHERE t.tgrelid = TG_RELID AND t.tgname = TG_NAME;
    IF pg_catalog.starts_with(TG_TABLE_SCHEMA, 'pg_temp') OR (coalesce(pg_catalog.pg_partition_root(TG_RELID)::oid, TG_RELID)
      IN (pg_catalog.to_regclass('"${table}"')::oid, pg_catalog.to_regclass('"contact_info"')::oid)) IS NOT TRUE
    THEN
      RAISE insufficient_privilege USING MESSAGE = pg_catalog.format('The trigger %s is not on the table of its rule', TG_NAME);
    END IF;
  END IF;
  IF TG_NARGS > 0 AND TG_OP = 'DELETE' THEN
    DELETE FROM "${name}_turns" turn WHERE turn.owner_hash = pg_catalog.hash_record_extended(ROW(OLD."id"), 0);
    RETURN NULL;
  END IF;
  FOR side IN 1..1 LOOP
    CASE
      WHEN side = 1 THEN
        CONTINUE WHEN TG_OP = 'DELETE';
        owner_key := ROW(NEW."contact_info_id");
    END CASE;
    key_hash := pg_catalog.hash_record_extended(ROW(owner_key.f1), 0);
    writes := pg_catalog.hash_record_extended(ROW(
      pg_catalog.pg_current_xact_id(), pg_catalog.statement_timestamp(), pg_catalog.pg_relation_filenode(TG_RELID),
      pg_catalog.pg_stat_get_xact_tuples_inserted(TG_RELID) + pg_catalog.pg_stat_get_xact_tuples_updated(TG_RELID)
        + pg_catalog.pg_stat_get_xact_tuples_deleted(TG_RELID)), 0);
    IF pg_catalog.current_setting('typeorm_guarded.${name}', true) = 'marked' AND pg_catalog.current_setting('track_counts') = 'on' THEN
      PERFORM FROM "${name}_turns" turn
        WHERE turn.owner_hash = key_hash AND turn.source = TG_RELID AND turn.mark = writes;
      CONTINUE WHEN FOUND;
    END IF;
    SELECT owner.xmin, owner.tableoid, EXISTS (SELECT FROM "${table}" item WHERE item."contact_info_id" OPERATOR(pg_catalog.=) owner_key.f1 OFFSET 8)
      INTO owner_writer, owner_table, is_large FROM "contact_info" owner WHERE owner."id" OPERATOR(pg_catalog.=) owner_key.f1;
    CONTINUE WHEN NOT FOUND;
    IF NOT ((owner_writer = pg_catalog.pg_current_xact_id()::xid OR CASE WHEN TG_OP = 'DELETE' THEN false ELSE owner_writer = NEW.xmin END)
      AND (pg_catalog.current_setting('transaction_isolation') = 'read committed' OR pg_catalog.current_setting('track_counts') = 'on'
        AND pg_catalog.pg_stat_get_xact_tuples_updated(owner_table) + pg_catalog.pg_stat_get_xact_tuples_deleted(owner_table) = 0))
    THEN
      PERFORM FROM "contact_info" owner WHERE owner."id" OPERATOR(pg_catalog.=) owner_key.f1 FOR NO KEY UPDATE;
      INSERT INTO "${name}_turns" VALUES (key_hash, 0)
        ON CONFLICT (owner_hash, source) DO UPDATE SET mark = NULL;
    ELSIF NOT is_large THEN
      CONTINUE;
    END IF;
    IF EXISTS (SELECT FROM "${table}" item WHERE item."contact_info_id" OPERATOR(pg_catalog.=) owner_key.f1 OFFSET 10000) THEN
      CONTINUE WHEN NOT EXISTS (SELECT FROM "contact_info" owner WHERE owner."id" OPERATOR(pg_catalog.=) owner_key.f1);
      RAISE check_violation USING MESSAGE = pg_catalog.format('The rule %s would be broken', TG_NAME),
        CONSTRAINT = TG_NAME, TABLE = TG_TABLE_NAME, SCHEMA = TG_TABLE_SCHEMA;
    END IF;
    IF is_large AND pg_catalog.current_setting('track_counts') = 'on' THEN
      INSERT INTO "${name}_turns" VALUES (key_hash, TG_RELID, writes)
        ON CONFLICT (owner_hash, source) DO UPDATE SET mark = writes;
      PERFORM pg_catalog.set_config('typeorm_guarded.${name}', 'marked', true);
    END IF;
  END LOOP;
  RETURN NULL;
END
$guard$;
DO $pin$ BEGIN EXECUTE pg_catalog.format('ALTER FUNCTION %s() SET search_path = pg_catalog, %s, %s, pg_temp',
  '"${name}"',
  (SELECT relnamespace FROM pg_class WHERE oid = '"${table}"'::regclass)::regnamespace,
  (SELECT relnamespace FROM pg_class WHERE oid = '"contact_info"'::regclass)::regnamespace);
END $pin$;
REVOKE ALL ON FUNCTION "${name}"() FROM PUBLIC;
CREATE CONSTRAINT TRIGGER "${name}_check" AFTER INSERT ON "${table}"
  DEFERRABLE INITIALLY DEFERRED FOR EACH ROW
  EXECUTE FUNCTION "${name}"();
CREATE CONSTRAINT TRIGGER "${name}_edit" AFTER UPDATE ON "${table}"
  DEFERRABLE INITIALLY DEFERRED FOR EACH ROW
  WHEN (OLD."contact_info_id" IS DISTINCT FROM NEW."contact_info_id")
  EXECUTE FUNCTION "${name}"();
CREATE TRIGGER "${name}_gone" AFTER DELETE ON "contact_info" FOR EACH ROW
  EXECUTE FUNCTION "${name}"('owner')`,
});

export const FORMAT_2_CHECKS = [
  onePrimary('contact_address', 'guard_contact_address_one_primary_d268685d'),
  maxSize('contact_address', 'guard_contact_address_max_size_af558ed5'),
  onePrimary('contact_phone', 'guard_contact_phone_one_primary_0622ad0c'),
  maxSize('contact_phone', 'guard_contact_phone_max_size_bf1c239b'),
  onePrimary('contact_email', 'guard_contact_email_one_primary_8028e6e3'),
  maxSize('contact_email', 'guard_contact_email_max_size_d4e25b9b'),
];
