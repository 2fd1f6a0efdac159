import { Entity } from 'typeorm';
import { LIMITS } from './fields/limits';
import { TextColumn } from './fields/text-column';
import { Party, type PartyInput } from './party';

/** The input for an employee. */
export interface EmployeeInput extends PartyInput {
  readonly jobTitle?: string | null;
}

/** An employee, with contact details. */
@Entity('contact_employee')
export class Employee extends Party<EmployeeInput> {
  @TextColumn(LIMITS.name, { name: 'job_title', nullable: true })
  jobTitle: string | null = null;

  static create(input: EmployeeInput): Employee {
    return new Employee().initialize(input);
  }
}
