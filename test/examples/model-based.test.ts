import * as fc from 'fast-check';
import { Column, Entity, JoinTable, ManyToOne, PrimaryGeneratedColumn } from 'typeorm';
import {
  AggregateRoot,
  aggregates,
  LinksMany,
  maxSize,
  onePrimary,
  ordered,
  OwnsMany,
  RuleViolationError,
  unique,
} from 'typeorm-guarded';
import { useDatabase } from '../support/database';
import { handle } from '../support/handle';

@Entity()
class Tag {
  @PrimaryGeneratedColumn() id!: number;
}

@Entity()
class Box extends AggregateRoot {
  @PrimaryGeneratedColumn() id!: number;
  @LinksMany(() => Tag, { rules: [maxSize(2)], order: { id: 'DESC' } }) @JoinTable() protected _tags?: Tag[];

  @OwnsMany(() => Thing, (thing) => thing.box, {
    rules: [
      unique('name'),
      ordered('position', { start: 1 }),
      onePrimary('red', { optional: true }),
      onePrimary('blue', { optional: true }),
    ],
  })
  protected _things?: Thing[];
}

@Entity()
class Thing {
  @PrimaryGeneratedColumn() id!: number;
  @Column('text') name!: string;
  @Column('integer') position!: number;
  @Column('boolean') red!: boolean;
  @Column('boolean') blue!: boolean;
  @ManyToOne(() => Box) box!: Box;
}

const db = useDatabase([Tag, Box, Thing]);
const things = (box) => handle(box, '_things');
const find = (box, name) => things(box).items.find((thing) => thing.name === name);

/** The reference model of a box is { tags, names, red, blue }. A step changes it, or returns false to be refused. */
function take(box, name) {
  box.names = box.names.filter((other) => other !== name);
  const flags = ['red', 'blue'].filter((flag) => box[flag] === name);
  for (const flag of flags) box[flag] = undefined;
  return flags;
}

const steps = {
  add: [
    (box, { name }) => !box.names.includes(name) && box.names.push(name),
    (box, { name }) => things(box).add({ name }),
  ],
  link: [
    (box, { tag }) => !box.tags.includes(tag) && box.tags.push(tag) <= 2,
    (box, { tag }) => handle(box, '_tags').add({ id: tag }),
  ],
  unlink: [
    (box, { tag }) => (box.tags = box.tags.filter((id) => id !== tag)),
    (box, { tag }) => handle(box, '_tags').replace(box._tags.filter(({ id }) => id !== tag)),
  ],
};
const itemSteps = {
  remove: [(box, { name }) => take(box, name), (box, { name }) => things(box).remove(find(box, name))],
  mark: [
    (box, { name, flag }) => (box[flag] = name),
    (box, { name, flag }) => things(box).setPrimary(find(box, name), flag),
  ],
  unmark: [
    (box, { name, flag }) => (box[flag] = box[flag] === name ? undefined : box[flag]),
    (box, { name, flag }) => things(box).update(find(box, name), { [flag]: false }),
  ],
  move: [
    (box, { name }, other) => {
      for (const flag of take(box, name)) other[flag] ??= name;
      return !other.names.includes(name) && other.names.push(name);
    },
    (box, { name }, other) =>
      other.atomically(() => {
        const thing = find(box, name);
        things(box).remove(thing);
        things(other).adopt(thing);
      }),
  ],
};

const step = fc.record({
  kind: fc.constantFrom(
    ...Object.keys({ ...steps, ...itemSteps }),
    'add',
    'add',
    'move',
    'mark',
    'save',
    'rollBack',
    'reload',
    'discard',
  ),
  side: fc.nat(1),
  name: fc.constantFrom('a', 'b', 'c'),
  flag: fc.constantFrom('red', 'blue'),
  tag: fc.integer({ min: 1, max: 3 }),
});

const seen = (box) => ({
  tags: box._tags.map(({ id }) => id),
  names: things(box).items.map(({ position, name }) => position + name),
  red: things(box).primaryOf('red')?.name,
  blue: things(box).primaryOf('blue')?.name,
});
const expected = (box) => ({
  ...box,
  tags: box.tags.toSorted().reverse(),
  names: box.names.map((name, at) => at + 1 + name),
});

test('random links, flags, moves between roots, saves and rollbacks agree with a reference model', async () => {
  const boxes = aggregates(Box, db.source);
  await db.source.manager.save([new Tag(), new Tag(), new Tag()]);
  const property = fc.asyncProperty(fc.array(step, { minLength: 20, maxLength: 60 }), async (list) => {
    let real = await boxes.save([new Box(), new Box()]);
    const reload = () => Promise.all(real.map(({ id }) => boxes.get(id)));
    let model = real.map(() => ({ tags: [], names: [] }));
    let stored = model;

    for (const { kind, side, ...input } of list) {
      const [inModel, inReal] =
        steps[kind] ?? (model[side].names.includes(input.name) ? itemSteps[kind] : undefined) ?? [];
      if (inModel) {
        const next = structuredClone(model);
        const change = () => inReal(real[side], input, real[1 - side]);
        if (inModel(next[side], input, next[1 - side]) === false) expect(change).toThrow(RuleViolationError);
        else [model] = [next, change()];
      } else if (kind === 'save') {
        await boxes.save(side ? real : real.toReversed());
        expect((await reload()).map(seen)).toEqual((stored = model).map(expected));
      } else if (kind === 'rollBack') {
        const failing = db.source.transaction((manager) =>
          manager.save(real).then(() => Promise.reject(new Error('undo'))),
        );
        await expect(failing).rejects.toThrow('undo');
      } else if (kind === 'reload') [real, model] = [await reload(), stored];
      else if (kind === 'discard') {
        for (const box of real) box.discardChanges();
        model = stored;
      }
      expect(real.map(seen)).toEqual(model.map(expected));
    }
  });
  await fc.assert(property, { seed: 20261220, numRuns: 100 });
});
