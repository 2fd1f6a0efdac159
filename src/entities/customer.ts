import { Entity } from 'typeorm';
import { LIMITS } from './fields/limits';
import { TextColumn } from './fields/text-column';
import { Party, type PartyInput } from './party';

/** The input for a customer. */
export interface CustomerInput extends PartyInput {
  readonly organization?: string | null;
}

/** A customer, with contact details. */
@Entity('contact_customer')
export class Customer extends Party<CustomerInput> {
  @TextColumn(LIMITS.name, { name: 'organization', nullable: true })
  organization: string | null = null;

  static create(input: CustomerInput): Customer {
    return new Customer().initialize(input);
  }
}
