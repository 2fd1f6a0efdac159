import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';
import { AggregateRoot, aggregates } from 'typeorm-guarded';
import { useDatabase } from '../../support/database';

const roots = ['path', 'line', 'date', 'ordinary'].map((name) => {
  @Entity(name)
  class Root extends AggregateRoot {
    @PrimaryGeneratedColumn() id!: number;
    @Column('timestamptz') at!: Date;
  }
  return [name, Object.defineProperty(Root, 'name', { value: `Root_${name}` })] as const;
});
const db = useDatabase(roots.map(([, type]) => type));

test.each(roots)(
  'a table named %s loads, whether or not PostgreSQL has a type of that name',
  async (_name, Root) => {
    const at = new Date('2024-02-03T04:05:06.789Z');
    const repository = aggregates(Root, db.source);
    const { id } = await repository.save(Object.assign(new Root(), { at }));
    expect((await repository.get(id)).at).toEqual(at);
    expect((await repository.findPage()).roots.map((root) => root.at)).toEqual([at]);
  },
);
