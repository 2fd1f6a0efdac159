import { Entity } from 'typeorm';
import { LIMITS } from './limits';
import { Party, type PartyInput } from './party';
import { TextColumn } from './text-column';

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
