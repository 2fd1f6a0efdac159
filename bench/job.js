// Runs one job on the built package in a process of its own, so that the peak memory is the job's alone.
const { performance } = require('node:perf_hooks');
const { aggregates, GuardedDataSource } = require('../dist');
const { contactEntities, ContactInfo } = require('../dist/contacts');

const JOBS = {
  async iterate(source) {
    let count = 0;
    for await (const { addresses, phones, emails } of aggregates(ContactInfo, source).iterate()) {
      if (addresses.length + phones.length + emails.length === 7) count++;
    }
    return count;
  },
  import: async (source, file) => (await require('../dist/csv').importContacts(source, file)).stored,
  audit: async (source) => (await require('../dist/audit').audit(source)).roots,
};

async function main([job, file]) {
  const source = new GuardedDataSource({
    type: 'postgres',
    url: process.env.JOB_URL,
    entities: contactEntities,
  });
  await source.initialize();
  const start = performance.now();
  const count = await JOBS[job](source, file);
  const milliseconds = performance.now() - start;
  await source.destroy();
  console.log(
    JSON.stringify({ count, milliseconds, megabytes: (process.resourceUsage().maxRSS * 1024) / 1e6 }),
  );
}

main(process.argv.slice(2));
