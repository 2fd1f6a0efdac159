import * as pgUtils from 'pg/lib/utils';
import type { QueryRunner } from 'typeorm';

export type TextParser = (oid: number, text: string) => unknown;

/** A JavaScript value as pg would send it. */
export function toParameter(value: unknown): string | Buffer | null {
  return pgUtils.prepareValue(value);
}

/** Parses text as the runner's connection would, custom type parsers included. */
export async function textParserOf(runner: QueryRunner): Promise<TextParser> {
  const client = (await runner.connect()) as { getTypeParser(oid: number): (text: string) => unknown };
  return (oid, text) => client.getTypeParser(oid)(text);
}

/**
 * Runs a query with one text column through `runner.query()`, with its logging and events, and reads each row as
 * it arrives, while the server is still working on the next. pg calls a query's type parser at that moment.
 */
export async function queryEach<T>(
  runner: QueryRunner,
  sql: string,
  parameters: readonly unknown[],
  read: (text: string) => T,
): Promise<T[]> {
  const client = (await runner.connect()) as { query(config: object): Promise<unknown> };
  const results: T[] = [];
  const errors: unknown[] = [];
  const parser = (text: string): null => {
    try {
      if (errors.length === 0) results.push(read(text));
    } catch (error) {
      errors.push(error);
    }
    return null;
  };
  const types = { getTypeParser: () => parser };
  const connection = { query: (text: string, values: unknown) => client.query({ text, values, types }) };
  // Not Object.create(runner): V8 gives an object that serves as a prototype a shape of its own, which is slow.
  const reader = new Proxy(runner, {
    get: (target, name): unknown => (name === 'connect' ? () => connection : Reflect.get(target, name)),
  });
  const rows = (await reader.query(sql, parameters as unknown[])) as Record<string, string>[];
  if (errors.length > 0) throw errors[0];
  // pg-native has no type parsers for a single query.
  return results.length > 0 ? results : rows.map((row) => read(Object.values(row)[0]));
}
