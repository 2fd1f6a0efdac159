import * as fc from 'fast-check';
import { aggregates, RuleViolationError } from 'typeorm-guarded';
import { ContactInfo } from 'typeorm-guarded/contacts';
import { lines, storedLines, storedVersion } from '../support/contacts';
import { useContacts } from '../support/database';

const db = useContacts();

/** The reference model: a list of { token, line1, isPrimary }. Each step returns the next list. */
const promote = (list, index) => list.map((item, at) => ({ ...item, isPrimary: at === index }));
const withPrimary = (list) => (list.some(({ isPrimary }) => isPrimary) ? list : promote(list, 0));
const hasDuplicate = (list) => new Set(list.map(({ line1 }) => line1.toLowerCase())).size < list.length;
let tokens = 0;

const edits = {
  add: {
    model(list, { line1, flag }) {
      const next = [...list, { token: ++tokens, line1, isPrimary: false }];
      return flag ? promote(next, list.length) : withPrimary(next);
    },
    real: (contact, { line1, flag }) => contact.addAddress({ line1, isPrimary: flag }),
  },
  change: {
    model: (list, { at, line1 }) => list.map((item, index) => (index === at ? { ...item, line1 } : item)),
    real: (contact, { at, line1 }) => contact.changeAddress(contact.addresses[at], { line1 }),
  },
  setPrimary: {
    model: (list, { at }) => promote(list, at),
    real: (contact, { at }) => contact.setPrimaryAddress(contact.addresses[at].id),
  },
  remove: {
    model: (list, { at }) => withPrimary(list.filter((_item, index) => index !== at)),
    real: (contact, { at }) => contact.removeAddress(contact.addresses[at]),
  },
};

const step = fc.record({
  kind: fc.constantFrom(
    'add',
    'add',
    'add',
    'change',
    'setPrimary',
    'remove',
    'check',
    'save',
    'rollBack',
    'reload',
    'discard',
  ),
  line1: fc.constantFrom('a', 'A', 'b', 'c', 'd', 'e'),
  pick: fc.nat(20),
  flag: fc.boolean(),
});

test('random changes, saves, rollbacks and reloads agree with a reference model', async () => {
  const contacts = aggregates(ContactInfo, db.source);
  const property = fc.asyncProperty(fc.array(step, { minLength: 10, maxLength: 50 }), async (steps) => {
    let contact = await contacts.save(ContactInfo.create());
    let [model, stored, version] = [[], [], 1];

    for (const { kind, line1, pick, flag } of steps) {
      const input = { line1, flag, at: pick % model.length };
      if (kind in edits && (kind === 'add' || model.length > 0)) {
        const next = edits[kind].model(model, input);
        if (hasDuplicate(next)) expect(() => edits[kind].real(contact, input)).toThrow(RuleViolationError);
        else [model] = [next, edits[kind].real(contact, input)];
      } else if (kind === 'check') {
        const violations = contact.check(() => edits.add.real(contact, input));
        expect(violations.length > 0).toBe(hasDuplicate(edits.add.model(model, input)));
      } else if (kind === 'save') {
        await (flag ? contacts.save(contact) : db.source.manager.save(contact));
        expect(await storedLines(db, contact)).toEqual(lines({ addresses: model }));
        version += Number(JSON.stringify(model) !== JSON.stringify(stored));
        stored = model;
      } else if (kind === 'rollBack') {
        const failing = db.source.transaction((manager) =>
          manager.save(contact).then(() => Promise.reject(new Error('undo'))),
        );
        await expect(failing).rejects.toThrow('undo');
      } else if (kind === 'reload') {
        contact = await (flag
          ? contacts.get(contact.id)
          : db.source.manager.findOneByOrFail(ContactInfo, { id: contact.id }));
        model = stored;
      } else if (kind === 'discard') {
        contact.discardChanges();
        model = stored;
      }
      expect([lines(contact), contact.version, contact.validate()]).toEqual([
        lines({ addresses: model }),
        version,
        [],
      ]);
    }
    expect(await storedVersion(db, contact)).toBe(version);
  });
  await fc.assert(property, { seed: 20261220, numRuns: 150 });
});
