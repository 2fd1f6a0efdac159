import { IsOptional, IsString, ValidateBy } from 'class-validator';
import { Column, type ColumnOptions } from 'typeorm';

/** A class-validator constraint. */
export function Holds<T = Record<string, unknown>>(
  name: string,
  message: string,
  test: (value: unknown, entity: T) => boolean,
): PropertyDecorator {
  return ValidateBy({
    name,
    validator: {
      validate: (value, context) => test(value, context?.object as T),
      defaultMessage: () => message,
    },
  });
}

/** A text column with the validators that keep a value within it. It is required unless `nullable`. */
export function TextColumn(length: number, options: ColumnOptions = {}): PropertyDecorator {
  // Counts code points, as PostgreSQL does. class-validator's MaxLength leaves out variation selectors.
  const fits = (text: string): boolean =>
    text.length <= length || (text.length <= 2 * length && Array.from(text).length <= length);
  const decorators = [
    Column({ type: 'varchar', length, ...options }),
    options.nullable
      ? IsOptional()
      : Holds('isNotEmpty', 'must not be empty', (value) => typeof value !== 'string' || value.trim() !== ''),
    IsString({ message: options.nullable ? 'must be text' : 'is required, as text' }),
    Holds(
      'maxLength',
      `must be at most ${length} characters`,
      (value) => typeof value !== 'string' || fits(value),
    ),
  ];
  return (prototype, property) => decorators.forEach((decorate) => decorate(prototype, property));
}
