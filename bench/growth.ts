import { ContactInfo } from '../src/contacts';
import { build } from './contenders/guarded';
import { address, contact } from './data';
import { median, milliseconds, printTable, timed, withContacts } from './measure';

const SIZES = [1000, 10_000];
const ROUNDS = 15;

/** Returns the milliseconds that the part of interest took. */
type Trial = (size: number) => Promise<number>;

/** Ten times the work should cost at most twelve times the time. */
export function measureGrowth(server: string): Promise<void> {
  return withContacts(server, async (source) => {
    const addresses = Array.from({ length: Math.max(...SIZES) }, (_, n) => address(n).input);
    const contacts = Array.from({ length: Math.max(...SIZES) }, (_, n) => contact(n));
    const withAddresses = (size: number): ContactInfo => {
      const one = ContactInfo.create();
      for (let n = 0; n < size; n++) one.addAddress(addresses[n]);
      return one;
    };
    const commitOf = async (roots: ContactInfo[]): Promise<number> => {
      const runner = source.createQueryRunner();
      await runner.startTransaction();
      await runner.manager.save(roots);
      const [time] = await timed(() => runner.commitTransaction());
      await runner.release();
      return time;
    };

    const trials: Record<string, Trial> = {
      'Add children one at a time': async (size) => (await timed(() => withAddresses(size)))[0],
      async 'Save new roots'(size) {
        const roots = contacts.slice(0, size).map(build);
        return (await timed(() => source.manager.save(roots)))[0];
      },
      'COMMIT, children of one root': (size) => commitOf([withAddresses(size)]),
      'COMMIT, roots': (size) => commitOf(contacts.slice(0, size).map(build)),
    };

    const rows: string[][] = [];
    for (const [name, trial] of Object.entries(trials)) {
      const times = SIZES.map((): number[] => []);
      for (let round = 0; round <= ROUNDS; round++) {
        for (const [index, size] of SIZES.entries()) {
          await source.query('TRUNCATE contact_info CASCADE');
          const time = await trial(size);
          if (round > 0) times[index].push(time);
        }
      }
      const [small, large] = times.map(median);
      rows.push([name, milliseconds(small), milliseconds(large), `${(large / small).toFixed(1)}×`]);
    }
    printTable(['Work', '1,000', '10,000', 'Ratio'], rows);
  });
}
