import { NotLoadedError } from 'typeorm-guarded';
import { Order } from '../../../examples/models/order';
import { handle } from '../../support/handle';
import { pending, stored } from '../../support/stored';

test("a new root's collection is empty, and a stored root's that was not loaded throws", () => {
  expect(new Order().lines).toEqual([]);
  const order = stored(Order, {});
  expect(() => order.lines).toThrow(NotLoadedError);
  expect(() => order.addLine('A-1', 1)).toThrow(NotLoadedError);
  expect(() => handle(order, '_lines').clear()).toThrow(NotLoadedError);
});

test('it is absent from JSON, and leaves nothing to write', () => {
  const order = stored(Order, {});
  expect([order.toJSON(), pending(order)]).toEqual([{ id: 1, version: 1 }, []]);
});
