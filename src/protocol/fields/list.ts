import { UserError } from '../../support/errors.js';
import { plural } from '../../support/wording.js';
import type { Operator } from '../dictionary.js';
import type { Value } from '../protocol.js';
import { FieldError, type Codec, type Reader, type Test, type Writer } from './codec.js';
import { wrongSize, type Sizer } from './size.js';
import { equality, toList } from './values.js';

export class List implements Codec {
  readonly bits: number | undefined;

  constructor(
    private readonly element: Codec,
    private readonly sizer: Sizer,
    readonly greedy: boolean,
  ) {
    if (element.greedy) throw new UserError('its elements need a size of their own.');
    if (element.bits === 0) throw new UserError('its elements are empty.');
    this.bits = sizer.fixed === undefined || element.bits === undefined ? undefined : sizer.fixed * element.bits;
  }

  read(reader: Reader): Value[] {
    const { element } = this;
    const count = this.sizer.read(reader);
    const items: Value[] = [];
    try {
      while (count === undefined ? reader.rest >= (element.bits ?? 8) : items.length < count) {
        if (--reader.elementsLeft < 0) throw new UserError('there are too many elements');
        items.push(element.read(reader));
      }
    } catch (error) {
      throw FieldError.within(items.length, error);
    }
    return items;
  }

  write(writer: Writer, value: Value | undefined): void {
    const items = value === undefined ? [] : toList(value);
    const count = this.sizer.wanted(writer) ?? items.length;
    if (value !== undefined && items.length !== count)
      throw wrongSize(this.sizer, plural(items.length, 'element'), count);
    if (count > 2 ** 27) throw new UserError(`${count} elements are too many.`);
    this.sizer.write(writer, count);
    let index = 0;
    try {
      for (; index < count; index++) this.element.write(writer, items[index]);
    } catch (error) {
      throw FieldError.within(index, error);
    }
  }

  test(operator: Operator, expected: Value, margin?: number): Test {
    const tests = Array.from(toList(expected), (item) => this.element.test('=', item, margin));
    const { fixed = tests.length } = this.sizer;
    if (tests.length !== fixed) throw wrongSize(this.sizer, plural(tests.length, 'element'), fixed);
    return equality(
      operator,
      'a list',
      (value) => Array.isArray(value) && value.length === tests.length && tests.every((test, i) => test(value[i])),
    );
  }

  part(key: string | number): Codec {
    if (typeof key === 'string')
      throw new UserError(`it is a list, so say which element's ${key} you mean, as in [0].`);
    const { fixed = Infinity } = this.sizer;
    if (key >= fixed) throw new UserError(`it has ${plural(fixed, 'element')}, numbered from 0.`);
    return this.element;
  }
}
