import { IsPositive } from 'class-validator';
import { Column, Entity, ManyToOne, PrimaryGeneratedColumn } from 'typeorm';
import {
  AggregateRoot,
  type GuardedCollection,
  GuardedEntity,
  type ItemData,
  OwnsMany,
  rule,
  sameValue,
} from 'typeorm-guarded';

/** A rule on an ancestor sees every change below it. */
const oneScale = rule<SampleGroup>('one-scale', (groups) => {
  const spectra = groups.flatMap((group) => group.sets).flatMap((set) => set.spectra);
  const scales = new Set(spectra.map(({ resolution, from, to }) => `${resolution} ${from} ${to}`));
  return scales.size > 1 ? 'all spectra must share one resolution and range' : undefined;
});

@Entity()
export class Calibration extends AggregateRoot {
  @PrimaryGeneratedColumn() readonly id!: number;

  @OwnsMany(() => SampleGroup, (group) => group.calibration, { rules: [oneScale] })
  protected _groups?: SampleGroup[];

  private get groupList(): GuardedCollection<SampleGroup> {
    return this.collection((calibration) => calibration._groups);
  }

  get groups(): readonly SampleGroup[] {
    return this.groupList.items;
  }

  addGroup(name: string): SampleGroup {
    return this.groupList.add({ name });
  }

  replaceGroups(groups: readonly ItemData<SampleGroup>[]): void {
    this.groupList.replace(groups);
  }
}

@Entity()
export class SampleGroup extends GuardedEntity {
  @PrimaryGeneratedColumn() readonly id!: number;
  @Column('text') readonly name!: string;
  @ManyToOne(() => Calibration, { nullable: false }) readonly calibration!: Calibration;

  @OwnsMany(() => SampleSet, (set) => set.group)
  protected _sets?: SampleSet[];

  private get setList(): GuardedCollection<SampleSet> {
    return this.collection((group) => group._sets);
  }

  get sets(): readonly SampleSet[] {
    return this.setList.items;
  }

  addSet(name: string): SampleSet {
    return this.setList.add({ name });
  }
}

@Entity()
export class SampleSet extends GuardedEntity {
  @PrimaryGeneratedColumn() readonly id!: number;
  @Column('text') readonly name!: string;
  @ManyToOne(() => SampleGroup, { nullable: false }) readonly group!: SampleGroup;

  @OwnsMany(() => Spectrum, (spectrum) => spectrum.set, { rules: [sameValue('resolution', 'from', 'to')] })
  protected _spectra?: Spectrum[];

  private get spectrumList(): GuardedCollection<Spectrum> {
    return this.collection((set) => set._spectra);
  }

  get spectra(): readonly Spectrum[] {
    return this.spectrumList.items;
  }

  addSpectrum(spectrum: Pick<Spectrum, 'resolution' | 'from' | 'to' | 'readings'>): Spectrum {
    return this.spectrumList.add(spectrum);
  }

  removeSpectrum(spectrum: Spectrum): void {
    this.spectrumList.remove(spectrum);
  }
}

@Entity()
export class Spectrum {
  @PrimaryGeneratedColumn() readonly id!: number;
  @Column('integer') @IsPositive() readonly resolution!: number;
  @Column('integer') readonly from!: number;
  @Column('integer') readonly to!: number;
  @Column('double precision', { array: true }) readonly readings!: readonly number[];
  @ManyToOne(() => SampleSet, { nullable: false }) readonly set!: SampleSet;
}
