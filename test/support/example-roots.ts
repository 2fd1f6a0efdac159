import { Account } from '../../examples/models/account';
import { Calibration } from '../../examples/models/calibration';
import { Category } from '../../examples/models/category';
import { Port } from '../../examples/models/port';
import { Workbook } from '../../examples/models/workbook';

// Filled roots of the example models, and short ways to show them.

export const spectrum = (resolution = 4) => ({ resolution, from: 400, to: 700, readings: [0.1, 0.2] });

export function calibrationWithSets() {
  const calibration = new Calibration();
  const first = calibration.addGroup('g1').addSet('s1');
  const second = calibration.addGroup('g2').addSet('s2');
  first.addSpectrum(spectrum());
  return { calibration, first, second };
}

export function categoryTree() {
  const [root, a, b, c, d] = ['root', 'a', 'b', 'c', 'd'].map(Category.named);
  root.addChild(a).addChild(b).addChild(c);
  root.addChild(d);
  return { root, a, b, c, d };
}

export const draw = (node) =>
  node.name + (node.children.length ? `(${node.children.map(draw).join(' ')})` : '');

export function workbookOf(...names) {
  const workbook = new Workbook();
  for (const name of names) workbook.addSheet(name);
  return workbook;
}

export const tabs = (workbook) => workbook.sheets.map(({ position, name }) => `${position}${name}`);

export function busyPort() {
  const port = new Port();
  for (const [name, length] of [
    ['Tern', 40],
    ['Gull', 80],
    ['Skua', 90],
  ] as const)
    port.dock(name, length);
  return port;
}

export function accountWithDefaults() {
  const account = new Account();
  const [b1, b2] = ['b1', 'b2'].map((street) => account.addLocation(street, 'billing'));
  const [s1, s2] = ['s1', 's2'].map((street) => account.addLocation(street, 'shipping'));
  return { account, b1, b2, s1, s2 };
}

export const defaults = (account) =>
  ['billing', 'shipping'].map((purpose) => account.defaultFor(purpose)?.street);
