// Every entry point that uses TypeORM imports this first, before any class extends one of TypeORM's.
import 'reflect-metadata';
import { checkPeerVersions } from './mapping/peer-versions';

checkPeerVersions();
