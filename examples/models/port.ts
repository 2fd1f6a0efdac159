import { Column, Entity, ManyToOne, PrimaryGeneratedColumn } from 'typeorm';
import { AggregateRoot, type GuardedCollection, OwnsMany, rule } from 'typeorm-guarded';

@Entity()
export class Port extends AggregateRoot {
  @PrimaryGeneratedColumn() readonly id!: number;
  @Column('integer') readonly maxLength: number = 100;

  @OwnsMany(() => Ship, (ship) => ship.port, {
    rules: [
      rule('ships-fit', (ships, port) =>
        ships.filter((ship) => ship.length > port.maxLength).map((ship) => `${ship.name} is too long`),
      ),
    ],
  })
  protected _ships?: Ship[];

  private get shipList(): GuardedCollection<Ship> {
    return this.collection((port) => port._ships);
  }

  get ships(): readonly Ship[] {
    return this.shipList.items;
  }

  dock(name: string, length: number): Ship {
    return this.shipList.add({ name, length });
  }

  undock(ship: Ship): void {
    this.shipList.remove(ship);
  }

  limitTo(maxLength: number): void {
    this.applyPatch({ maxLength });
  }
}

@Entity()
export class Ship {
  @PrimaryGeneratedColumn() readonly id!: number;
  @Column('text') readonly name!: string;
  @Column('integer') readonly length!: number;
  @ManyToOne(() => Port, { nullable: false }) readonly port!: Port;
}
