import { categoryTree, draw } from '../../support/example-roots';
import { refusalOf } from '../../support/violations';

test('adding sets the parent, and removing clears it', () => {
  const { root, a, b } = categoryTree();
  expect([a.parent, b.parent]).toEqual([root, a]);
  a.removeChild(b);
  expect([b.parent, draw(root), draw(b)]).toEqual([null, 'root(a d)', 'b(c)']);
});

test('a cycle or a second parent is refused', () => {
  const { root, a, b, c, d } = categoryTree();
  expect(refusalOf(() => root.addChild(root))).toEqual(['cycle children[2]']);
  expect(refusalOf(() => c.addChild(root))).toEqual([
    'cycle children[0].children[0].children[0].children[0]',
  ]);
  expect(refusalOf(() => a.moveTo(c))).toEqual(['cycle children[0].children[0].children[0]']);
  expect(refusalOf(() => d.addChild(b))).toEqual(['one-owner children[1].children[0]']);
  expect(draw(root)).toBe('root(a(b(c)) d)');
});
