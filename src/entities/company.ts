import { Entity } from 'typeorm';
import { Party, type PartyInput } from './party';

/** The input for a company. */
export type CompanyInput = PartyInput;

/** A company, with contact details. */
@Entity('contact_company')
export class Company extends Party {
  static create(input: CompanyInput): Company {
    return new Company().initialize(input);
  }
}
