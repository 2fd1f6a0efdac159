import './start-up';

export { Address, type AddressInput } from './entities/address';
export { Company, type CompanyInput } from './entities/company';
export { contactEntities } from './entities/contact-entities';
export { ContactInfo } from './entities/contact-info';
export { Customer, type CustomerInput } from './entities/customer';
export { Email, type EmailInput } from './entities/email';
export { Employee, type EmployeeInput } from './entities/employee';
export { hasEmail, hasPhone } from './entities/fields/lookups';
export { Phone, type PhoneInput } from './entities/phone';
export { contactMigrations } from './migrations';
