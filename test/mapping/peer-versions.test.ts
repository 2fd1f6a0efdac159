import { checkPeerVersions } from '../../src/mapping/peer-versions';
import { OLDEST } from '../support/versions';

const checking = (name, version) => () =>
  checkPeerVersions((asked) => (asked === name ? version : undefined));

test.each([
  ['typeorm', '0.2.45', 'TypeORM 0.3.20 to 1.x'],
  ['typeorm', '0.3.9', 'TypeORM 0.3.20 to 1.x'],
  ['typeorm', '2.0.0-beta.1', 'TypeORM 0.3.20 to 1.x'],
  ['pg', '7.18.2', 'pg 8.5.1 or later'],
  ['class-validator', '0.12.2', 'class-validator 0.13.2 or later'],
])('%s %s gets one clear error', (name, version, needed) => {
  expect(checking(name, version)).toThrow(`typeorm-guarded needs ${needed}, and ${version} is installed.`);
});

test.each([
  ['typeorm', '0.3.100'],
  ['typeorm', '1.0.0-dev.5'],
  ['pg', '8.11.0'],
])('%s %s is accepted', (name, version) => {
  expect(checking(name, version)).not.toThrow();
});

test.each(['typeorm', 'pg', 'class-validator'])(
  'the check of %s begins where its peer range does',
  (name) => {
    const oldest = OLDEST.find((one) => one.startsWith(`${name}@`))!.split('@')[1];
    expect(checking(name, oldest)).not.toThrow();
    expect(
      checking(
        name,
        oldest.replace(/\d+$/, (patch) => `${Number(patch) - 1}`),
      ),
    ).toThrow(oldest);
  },
);
