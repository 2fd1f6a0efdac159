import { aggregates, ConflictError, NotLoadedError } from 'typeorm-guarded';
import { Calibration, SampleGroup, SampleSet, Spectrum } from '../../examples/models/calibration';
import { useDatabase } from '../support/database';
import { calibrationWithSets, spectrum } from '../support/example-roots';
import { handle } from '../support/handle';
import { brief, refusalOf, rejectionOf } from '../support/violations';

const db = useDatabase([Calibration, SampleGroup, SampleSet, Spectrum]);
const calibrations = () => aggregates(Calibration, db.source);
const json = (value) => JSON.parse(JSON.stringify(value));

test('a new aggregate is written with one statement per level', async () => {
  const { calibration, first } = calibrationWithSets();
  expect(await db.writes(() => calibrations().save(calibration))).toEqual(
    ['calibration', 'sample_group', 'sample_set', 'spectrum'].map((table) => `INSERT ${table}`),
  );
  expect(first.spectra[0].id).toEqual(expect.any(Number));
  expect(json(await calibrations().get(calibration.id))).toEqual(json(calibration));
});

test("a change at any depth raises the root's version, through either way of saving", async () => {
  const { calibration, second } = calibrationWithSets();
  await calibrations().save(calibration);
  const copy = await db.source.manager.findOneByOrFail(Calibration, { id: calibration.id });
  copy.groups[1].sets[0].addSpectrum(spectrum());
  await db.source.manager.save(copy);
  expect((await calibrations().get(copy.id)).groups[1].sets[0].spectra).toHaveLength(1);
  expect(copy.version).toBe(2);
  second.addSpectrum(spectrum());
  await expect(calibrations().save(calibration)).rejects.toThrow(ConflictError);
});

test('validate() reports every stored violation with its path, and they can be mended one at a time', async () => {
  const { calibration, first, second } = calibrationWithSets();
  first.addSpectrum(spectrum());
  second.addSpectrum(spectrum());
  await calibrations().save(calibration);
  await db.sql('UPDATE spectrum SET resolution = -1 WHERE "setId" = $1', [first.id]);

  const stored = await calibrations().get(calibration.id);
  const [set] = stored.groups[0].sets;
  expect(brief(stored.validate())).toEqual([
    'one-scale groups',
    'isPositive groups[0].sets[0].spectra[0].resolution',
    'isPositive groups[0].sets[0].spectra[1].resolution',
  ]);
  handle(set, '_spectra').update(set.spectra[1], { readings: [] });
  expect(refusalOf(() => handle(set, '_spectra').update(set.spectra[1], { resolution: -2 }))).toContain(
    'isPositive groups[0].sets[0].spectra[1].resolution',
  );
  for (const left of [2, 0]) {
    set.removeSpectrum(set.spectra[0]);
    await calibrations().save(stored);
    expect(stored.validate()).toHaveLength(left);
  }
});

test('the database holds sameValue', async () => {
  const { calibration, first } = calibrationWithSets();
  first.addSpectrum(spectrum());
  await calibrations().save(calibration);
  const raw = db.sql('UPDATE spectrum SET "to" = 1 WHERE id = $1', [first.spectra[0].id]);
  expect(await rejectionOf(raw)).toEqual(['same-value spectra']);
  await db.sql('UPDATE spectrum SET "to" = 1 WHERE "setId" = $1', [first.id]);
});

test('replace goes down through nested JSON, and writes only the difference', async () => {
  const { calibration } = calibrationWithSets();
  await calibrations().save(calibration);
  const { groups } = json(calibration);
  calibration.replaceGroups(groups);
  expect(await db.statements(() => calibrations().save(calibration))).toEqual([]);

  groups[0].sets[0].spectra[0].readings = [1];
  groups[1] = { name: 'g3', sets: [{ name: 's3', spectra: [spectrum()] }] };
  calibration.replaceGroups(groups);
  expect(await db.writes(() => calibrations().save(calibration))).toEqual([
    'UPDATE calibration',
    'DELETE sample_group',
    'DELETE sample_set',
    'UPDATE spectrum',
    'INSERT sample_group',
    'INSERT sample_set',
    'INSERT spectrum',
  ]);
  expect(json(await calibrations().get(calibration.id))).toEqual(json(calibration));
});

test('a set moves to a new group while its old group goes, and keeps its id and spectra', async () => {
  const { calibration, first } = calibrationWithSets();
  await calibrations().save(calibration);
  const before = json(first);
  const [old] = calibration.groups;
  handle(old, '_sets').remove(first);
  handle(calibration, '_groups').remove(old);
  handle(calibration.addGroup('new'), '_sets').add(first);
  await calibrations().save(calibration);
  expect(json((await calibrations().get(calibration.id)).groups[1].sets)).toEqual([before]);
});

test('a rule that reads a collection which is not loaded refuses the change', async () => {
  const { calibration } = calibrationWithSets();
  await calibrations().save(calibration);
  const shallow = await db.source.manager
    .createQueryBuilder(Calibration, 'c')
    .leftJoinAndSelect('c._groups', 'g')
    .where({ id: calibration.id })
    .getOneOrFail();
  expect(() => shallow.addGroup('x')).toThrow(NotLoadedError);
  expect(() => shallow.clone()).toThrow(NotLoadedError);
  await calibrations().remove(shallow);
  expect(await calibrations().count({ where: { id: calibration.id } })).toBe(0);
});

test('a clone is a deep, unsaved copy', async () => {
  const { calibration, first } = calibrationWithSets();
  await calibrations().save(calibration);
  const copy = calibration.clone();
  const [set] = copy.groups[0].sets;
  expect([copy.id, copy.version, set.id, set.group]).toEqual([undefined, 0, undefined, copy.groups[0]]);
  expect(set.spectra[0].readings).not.toBe(first.spectra[0].readings);
  await calibrations().save(copy);
  expect(set.spectra[0].id).toBeGreaterThan(first.spectra[0].id);
});
