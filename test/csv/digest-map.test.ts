import { DigestMap } from '../../src/csv/matching/digest-map';
import { shortDigest } from '../../src/csv/matching/ids';

test('it keeps the first value of each key as it grows', () => {
  const map = new DigestMap();
  const keys = [0, 1024, Number.MAX_SAFE_INTEGER, ...Array.from({ length: 5000 }, (_, n) => shortDigest(n))];
  const indexes = keys.map((_, index) => index);
  expect(keys.map((key, index) => map.keepFirst(key, index))).toEqual(indexes);
  expect(keys.map((key) => map.keepFirst(key, 7))).toEqual(indexes);
  expect(map.get(2048)).toBeUndefined();
});
