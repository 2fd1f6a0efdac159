import {
  IsDefined,
  IsInt,
  IsOptional,
  Length,
  Min,
  Validate,
  ValidateIf,
  ValidateNested,
  validateSync,
  ValidatorConstraint,
  useContainer,
  Validate,
  ValidatorConstraint,
} from 'class-validator';
import * as fc from 'fast-check';
import { validatorFor } from '../../src/mapping/validator';

@ValidatorConstraint({ name: 'above' })
class Above {
  validate(value, { object, constraints }) {
    return value > object[constraints[0]];
  }
}

class Base {
  @IsDefined() code: unknown;
}

class Simple extends Base {
  @IsOptional() @Length(1, 2) name: unknown;
  @IsInt() @Min(0) low: unknown;
  @ValidateIf((object) => object.low === 1) @Validate(Above, ['low']) high: unknown;
}

class Complex extends Simple {
  @IsOptional() @IsInt({ each: true }) list: unknown;
  @IsOptional() @ValidateNested() inner: unknown;
}

test.each([Simple, Complex])('the quick path finds exactly what validateSync finds in %p', (type) => {
  const validate = validatorFor(type, []);
  const value = fc.constantFrom(undefined, null, 0, 1, 2, -1, 'a', 'abc', [1], ['a']);
  const inner = fc.constantFrom(undefined, new Base(), Object.assign(new Base(), { code: 1 }));
  const outcomes = new Set();
  const property = fc.property(
    fc.record({ code: value, name: value, low: value, high: value, list: value, inner }),
    (fields) => {
      const entity = Object.assign(new type(), fields);
      const expected = validateSync(entity).map((error) => error.property);
      expect([...new Set(validate(entity).map((problem) => problem.property))]).toEqual(expected);
      outcomes.add(expected.length > 0);
    },
  );
  fc.assert(property, { seed: 7, numRuns: 2000 });
  expect(outcomes.size).toBe(2);
});

test('a validator that turns out to be async is skipped, and its failure goes nowhere', async () => {
  const rejected = Promise.reject(new Error('the lookup failed'));
  const then = jest.spyOn(rejected, 'then');
  @ValidatorConstraint()
  class Known {
    validate() {
      return rejected;
    }
  }
  class Thing {
    @Validate(Known) sku = 'a';
    @Min(1) size = 0;
  }
  expect(validatorFor(Thing, [])(new Thing())).toMatchObject([{ rule: 'min' }]);
  expect(then).toHaveBeenCalled();
});

test('a validator class comes from the container that is set when it runs', () => {
  @ValidatorConstraint()
  class Allowed {
    constructor(private readonly skus: string[]) {}
    validate(sku) {
      return this.skus.includes(sku);
    }
  }
  class Thing {
    @Validate(Allowed) sku = 'a';
  }
  const validate = validatorFor(Thing, []);
  useContainer({ get: (type) => (type === Allowed ? new Allowed(['a']) : undefined) }, { fallback: true });
  expect(validate(new Thing())).toEqual([]);
});
