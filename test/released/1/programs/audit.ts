import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { aggregates } from 'typeorm-guarded';
import {
  audit,
  type AuditOptions,
  type AuditReport,
  repair,
  type RepairOptions,
  type RepairReport,
  type RepairStep,
} from 'typeorm-guarded/audit';
import { assertHas } from '../shared/checks';
import { ORDERS, testOn } from '../shared/database';
import { storeFaultyOrders } from '../shared/faulty-orders';
import { Order, skus } from '../shared/models';

testOn(ORDERS, 'sound data under its constraints is clean', async (source) => {
  await aggregates(Order, source).save(Order.of('Ada', 'a'));
  assertHas(await audit(source.manager), { clean: true, roots: 1, findings: [], missing: [] });
});

testOn(ORDERS, 'an audit counts violations, and lists what the schema lacks', async (source) => {
  await storeFaultyOrders(source);
  let progress: number[] = [];
  const options: AuditOptions = { maxIds: 1, onProgress: (done, all) => (progress = [done, all]) };
  const report: AuditReport = await audit(source, options);
  assertHas(report, { clean: false, roots: 2 });
  assertHas(
    [...report.findings].sort((a, b) => a.rule.localeCompare(b.rule)),
    [
      { entity: 'Order', rule: 'one-primary', path: 'lines', violations: 2, roots: 2, ids: [1] },
      { entity: 'Order', rule: 'unique', path: 'lines.sku', violations: 2, roots: 2, ids: [1] },
    ],
  );
  const missing = report.missing.filter(({ table }) => table === 'line');
  assert.ok(missing.some(({ rule, disabled }) => rule === 'unique' && !disabled));
  assert.ok(missing.some(({ rule, disabled, kind }) => rule === 'ordered' && disabled && kind === 'trigger'));
  assert.ok(missing.every(({ name }) => name.startsWith('guard_')));
  assert.deepEqual(progress, [2, 2]);
});

testOn(
  ORDERS,
  'a repair is planned, then applied with a backup, and then has nothing to do',
  async (source, { folder }) => {
    await storeFaultyOrders(source);
    const stored = async () => (await aggregates(Order, source).find()).map(skus);
    const plan: RepairReport = await repair(source);
    assertHas(plan, {
      applied: false,
      roots: 2,
      mended: 2,
      remaining: 2,
      refused: [],
      counts: { promote: 2 },
    });
    assertHas(
      plan.steps.find(({ action }) => action === 'promote'),
      { entity: 'Order', id: 1, collection: 'lines', itemId: 1 },
    );
    assert.deepEqual(await stored(), ['a b A', 'a b A']);

    const steps: RepairStep[] = [];
    let progress: number[] = [];
    const options: RepairOptions = {
      apply: true,
      dropDuplicates: true,
      backup: join(folder, 'dropped.jsonl'),
      onStep: (step) => steps.push(step),
      onProgress: (done, all) => (progress = [done, all]),
    };
    assertHas(await repair(source, options), {
      applied: true,
      mended: 2,
      remaining: 0,
      counts: { 'drop-duplicate': 2 },
    });
    assertHas(
      steps.filter(({ action }) => action === 'drop-duplicate'),
      [{ itemId: 3 }, { itemId: 6 }],
    );
    assert.deepEqual(
      [await stored(), progress],
      [
        ['a* b', 'a* b'],
        [2, 2],
      ],
    );
    const backup = readFileSync(options.backup!, 'utf8').trim().split('\n');
    assertHas(
      backup.map((line) => JSON.parse(line).row),
      [
        { id: 3, sku: 'A' },
        { id: 6, sku: 'A' },
      ],
    );
    assertHas(await repair(source, options), { mended: 0 });
  },
);
