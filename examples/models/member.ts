import { Column, Entity, JoinTable, ManyToMany, PrimaryGeneratedColumn } from 'typeorm';
import { AggregateRoot, type GuardedCollection, LinksMany, maxSize, minSize } from 'typeorm-guarded';

/** A plain entity. */
@Entity()
export class Role {
  @PrimaryGeneratedColumn() id!: number;
  @Column('text') name!: string;

  @ManyToMany(() => Member, (member) => member.roles)
  readonly members?: readonly Member[];
}

@Entity()
export class Member extends AggregateRoot {
  @PrimaryGeneratedColumn() readonly id!: number;

  @LinksMany(() => Role, { rules: [minSize(1), maxSize(3)] })
  @JoinTable()
  protected _roles?: Role[];

  private get roleList(): GuardedCollection<Role> {
    return this.collection((member) => member._roles);
  }

  get roles(): readonly Role[] {
    return this.roleList.items;
  }

  grant(role: Role): void {
    this.roleList.add(role);
  }

  revoke(role: Role): void {
    this.roleList.remove(role);
  }
}
