export default async function tearDown() {
  await globalThis.embeddedDatabase?.stop();
}
