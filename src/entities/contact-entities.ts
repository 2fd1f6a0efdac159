import { Address } from './address';
import { Company } from './company';
import { ContactInfo } from './contact-info';
import { Customer } from './customer';
import { Email } from './email';
import { Employee } from './employee';
import { Phone } from './phone';

/** The contact model, for a data source's `entities`. */
export const contactEntities = [ContactInfo, Address, Phone, Email, Customer, Company, Employee];
