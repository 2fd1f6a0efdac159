import { readFileSync } from 'node:fs';
import * as ts from 'typescript';
import { aggregates, NotLoadedError } from 'typeorm-guarded';
import { useDatabase } from '../support/database';
import { refusalOf } from '../support/violations';

function compile(useDefineForClassFields) {
  const compilerOptions = {
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.CommonJS,
    experimentalDecorators: true,
  };
  const { outputText } = ts.transpileModule(
    readFileSync(require.resolve('../../examples/models/order'), 'utf8'),
    {
      compilerOptions: { ...compilerOptions, useDefineForClassFields },
    },
  );
  const exports: any = {};
  new Function('exports', 'require', outputText)(exports, require);
  return exports;
}

describe.each([
  [false, false],
  [false, true],
  [true, false],
  [true, true],
])(
  '1772, 8444, 9118: useDefineForClassFields %p, entitySkipConstructor %p',
  (useDefine, entitySkipConstructor) => {
    const { Order, OrderLine } = compile(useDefine);
    const db = useDatabase([Order, OrderLine], { entitySkipConstructor });

    test('an aggregate behaves the same', async () => {
      const orders = aggregates<any>(Order, db.source);
      const order = new Order();
      expect([Object.hasOwn(order, '_lines'), order.version]).toEqual([useDefine, 0]);
      order.addLine('a', 1);
      const { id } = await orders.save(order);

      for (const [sku, load] of Object.entries({
        b: () => orders.get(id),
        c: () => db.source.manager.findOneBy(Order, { id }),
      })) {
        const loaded = await load();
        expect(refusalOf(() => loaded.addLine('a', 1))[0]).toMatch(/^unique/);
        expect(loaded.addLine(sku, 1).order).toBe(loaded);
        await db.source.manager.save(loaded);
      }
      expect((await orders.get(id)).toJSON()).toEqual({
        id,
        version: 3,
        lines: ['a', 'b', 'c'].map((sku, n) => ({ id: n + 1, sku, quantity: 1 })),
      });
      const bare: any = await db.source.manager.findOne(Order, { where: { id }, loadEagerRelations: false });
      expect(() => bare.lines).toThrow(NotLoadedError);
    });
  },
);
