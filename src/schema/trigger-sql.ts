import { itemsOfOwner, type TriggerCheck } from './rule-sql';
import { type Column, columnName, type Link, quote, type Table } from './table';

/**
 * A deferred trigger can only fire per row, and checking an owner once for each of its n new rows would cost n².
 * So two settings list the checks that have passed: the last few, and those of large owners, whose rows may come
 * interleaved. Searching one long list for every row would double the cost of small owners. The settings end with
 * the transaction, and any further write clears them, since `SET CONSTRAINTS ... IMMEDIATE` can run checks early.
 */
const CHECKED = 'typeorm_guarded.checked';
const CHECKED_LENGTH = 300;
const LARGE = 'typeorm_guarded.checked_large';
const LARGE_LENGTH = 100_000;
const LARGE_ROWS = 100;

/**
 * The owner's row is updated before its items are read. That makes two transactions on one owner take turns, so
 * that neither passes the check on rows that the other is changing. A row lock would not do in REPEATABLE READ.
 */
export function functionSql(name: string, link: Link, check: TriggerCheck): string {
  const { owner } = link;
  const [key, foreignKey] = [columnName(owner.key), columnName(link.column)];
  const touched = columnName(owner.version ?? unwatchedColumn(owner));
  const sides = [
    ...(check.onDelete ? [`OLD.${foreignKey}`] : []),
    ...(check.onInsert ? [`NEW.${foreignKey}`] : []),
  ];
  const assign = `owner_keys := ARRAY[${sides.join(', ')}]::text[];`;
  const owners = check.onNewOwner
    ? `IF TG_OP = 'INSERT' THEN owner_keys := ARRAY[NEW.${key}]::text[]; ELSE ${assign} END IF;`
    : assign;

  return `CREATE OR REPLACE FUNCTION ${name}() RETURNS trigger
LANGUAGE plpgsql SET search_path FROM CURRENT SET enable_seqscan = off AS $guard$
#variable_conflict use_variable
DECLARE
  owner_key ${owner.name}.${key}%TYPE;
  owner_keys text[];
  owner_text text;
  checked_owners text := coalesce(current_setting('${CHECKED}', true), '');
  large_owners text;
  owner_mark text;
BEGIN
  IF TG_LEVEL = 'STATEMENT' THEN
    PERFORM set_config('${CHECKED}', '', true), set_config('${LARGE}', '', true);
    RETURN NULL;
  END IF;
  ${owners}
  FOREACH owner_text IN ARRAY owner_keys LOOP
    owner_mark := '<' || TG_RELID || TG_NAME || ' ' || quote_literal(owner_text) || '>';
    CONTINUE WHEN owner_text IS NULL OR strpos(checked_owners, owner_mark) > 0;
    large_owners := coalesce(current_setting('${LARGE}', true), '');
    CONTINUE WHEN strpos(large_owners, owner_mark) > 0;
    owner_key := owner_text;
    UPDATE ${owner.name} owner SET ${touched} = owner.${touched}
      WHERE owner.${key} = owner_key AND owner.xmin <> pg_current_xact_id()::xid;
    IF ${check.broken} THEN
      IF EXISTS (SELECT FROM ${owner.name} owner WHERE owner.${key} = owner_key) THEN
        RAISE check_violation USING MESSAGE = 'The rule ' || TG_NAME || ' would be broken',
          CONSTRAINT = TG_NAME, TABLE = TG_TABLE_NAME, SCHEMA = TG_TABLE_SCHEMA;
      END IF;
    END IF;
    IF EXISTS (SELECT ${itemsOfOwner(link)} OFFSET ${LARGE_ROWS}) THEN
      large_owners := set_config('${LARGE}', owner_mark || left(large_owners, ${LARGE_LENGTH}), true);
    END IF;
    checked_owners := set_config('${CHECKED}', owner_mark || left(checked_owners, ${CHECKED_LENGTH}), true);
  END LOOP;
  RETURN NULL;
END
$guard$`;
}

/** Setting a column that the owner's own collection watches would run that collection's checks too. */
function unwatchedColumn({ key, metadata, owners }: Table): Column {
  const watched = owners.flatMap(({ shape }) => shape.rules.flatMap((rule) => rule.properties));
  const isFree = (column: Column): boolean =>
    column.generatedIdentity !== 'ALWAYS' &&
    !column.asExpression &&
    !column.isVirtualProperty &&
    !watched.includes(column.propertyName) &&
    !owners.some((link) => link.column === column);
  return [key, ...metadata.columns].find(isFree) ?? owners[0].column;
}

export interface TriggerSql {
  readonly suffix: string;
  readonly onOwner: boolean;
  create(name: string, functionName: string): string;
}

export function triggersSql(link: Link, check: TriggerCheck): TriggerSql[] {
  const updated = [link.column, ...(check.onUpdateOf ?? [])].map(columnName).join(', ');
  const events = [check.onInsert && 'INSERT', `UPDATE OF ${updated}`, check.onDelete && 'DELETE']
    .filter(Boolean)
    .join(' OR ');
  const deferred = (suffix: string, on: string, onOwner: boolean): TriggerSql => ({
    suffix,
    onOwner,
    create: (name, functionName) =>
      `CREATE CONSTRAINT TRIGGER ${quote(name)} AFTER ${on} ON ${(onOwner ? link.owner : link.item).name} ` +
      `DEFERRABLE INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION ${functionName}()`,
  });
  const reset = (suffix: string, on: string, onOwner: boolean): TriggerSql => ({
    suffix,
    onOwner,
    create: (name, functionName) =>
      `CREATE TRIGGER ${quote(name)} BEFORE ${on} ON ${(onOwner ? link.owner : link.item).name} FOR EACH STATEMENT ` +
      `WHEN (current_setting('${CHECKED}', true) <> '') EXECUTE FUNCTION ${functionName}()`,
  });
  return [
    deferred('check', events, false),
    reset('reset', events, false),
    ...(check.onNewOwner ? [deferred('new', 'INSERT', true), reset('renew', 'INSERT', true)] : []),
  ];
}
