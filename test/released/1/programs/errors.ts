import assert from 'node:assert/strict';
import { test } from 'node:test';
import { DataSource } from 'typeorm';
import {
  aggregates,
  ConflictError,
  GuardedError,
  MappingError,
  NotFoundError,
  NotLoadedError,
  ReadOnlyError,
  RuleViolationError,
  UnknownOutcomeError,
  UsageError,
  type Violation,
} from 'typeorm-guarded';
import { FileError } from 'typeorm-guarded/csv';
import { connected, ORDERS, testInPlace } from '../shared/database';
import { Order } from '../shared/models';

test('each error has its code and its name', () => {
  const errors: [new (message: string) => GuardedError, string][] = [
    [ConflictError, 'conflict'],
    [FileError, 'file'],
    [MappingError, 'mapping'],
    [NotFoundError, 'not-found'],
    [NotLoadedError, 'not-loaded'],
    [ReadOnlyError, 'read-only'],
    [UnknownOutcomeError, 'unknown-outcome'],
    [UsageError, 'usage'],
  ];
  for (const [type, code] of errors) {
    const error = new type('why');
    assert.ok(error instanceof GuardedError && error instanceof Error);
    assert.deepEqual([error.code, error.name, error.message], [code, type.name, 'why']);
  }
});

test('a program throws violations and errors of its own', () => {
  class ClosedError extends GuardedError {
    readonly code = 'closed';
  }
  assert.equal(new ClosedError().name, 'ClosedError');

  const violations: Violation[] = [{ rule: 'closed', path: 'lines', message: 'is closed' }];
  const error = new RuleViolationError(violations);
  const code: 'rule-violation' = error.code;
  assert.deepEqual([code, error.violations], ['rule-violation', violations]);
});

testInPlace('a plain DataSource cannot save a root', async ({ url }) => {
  const source = new DataSource({ type: 'postgres', url, uuidExtension: 'pgcrypto', ...ORDERS });
  await connected(source, async () => {
    await assert.rejects(async () => source.manager.save(Order.of('Ada')), MappingError);
    await assert.rejects(async () => aggregates(Order, source).find(), MappingError);
  });
});
