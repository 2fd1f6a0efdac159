import { defineRule, hasDecorator, isPublic, isReadonlyArray, nameOf, relationKind } from './syntax';

export const noPublicRelation = defineRule(
  'A to-many relation must not be public and mutable.',
  {
    mutable:
      'Anyone can change {{field}}, and a save then unlinks the rows that it lacks. Write ' +
      '`@OwnsMany(…) protected _{{name}}?: Item[]` with a getter, or `readonly {{field}}: readonly Item[]`.',
    linked:
      'Anyone can change {{field}}, and a save then deletes the links that it lacks. Write ' +
      '`@LinksMany(…) @JoinTable() protected _{{name}}?: Item[]` with a getter on the side that has the join ' +
      'table, or `readonly {{field}}: readonly Item[]`.',
  },
  (report) => ({
    PropertyDefinition(field): void {
      if (relationKind(field) !== 'plain' || !isPublic(field)) return;
      if (!field.readonly || !isReadonlyArray(field.typeAnnotation))
        report(field.key ?? field, hasDecorator(field, 'ManyToMany') ? 'linked' : 'mutable', nameOf(field));
    },
  }),
);
