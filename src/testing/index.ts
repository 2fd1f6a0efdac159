export { startDatabase, type TestDatabase } from './start-database';
