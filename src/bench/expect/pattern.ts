import type { Direction, Field, Packet, Protocol, Value } from '../../protocol/protocol.js';
import { showValue } from '../describe.js';
import { showCondition, type Condition } from './condition.js';
import { refuseImpossible } from './possible.js';

/** A packet's name and conditions on its fields, all checked against the protocol when it is made. */
export class Pattern {
  readonly name: string;
  readonly text: string;
  private readonly tests: { field: Field; holds: (value: Value | undefined) => boolean; text: string }[];

  constructor(
    private readonly protocol: Protocol,
    direction: Direction,
    written: string,
    conditions: readonly Condition[] = [],
  ) {
    this.name = protocol.packetName(written, direction);
    this.tests = conditions.map((condition) => {
      const field = protocol.field(this.name, condition.field);
      const holds = field.test(condition.operator, condition.value, condition.margin);
      return { field, holds, text: showCondition({ ...condition, field: field.name }) };
    });
    const named = conditions.map((condition, index) => ({ ...condition, field: this.tests[index].field.name }));
    for (const { field } of this.tests) {
      const own = named.filter((condition) => condition.field === field.name);
      refuseImpossible(protocol, this.name, field, own);
    }
    this.text =
      this.tests.length > 0 ? `${this.name} with ${this.tests.map(({ text }) => text).join(', ')}` : this.name;
  }

  /** A packet that extends the one named counts as that one too. */
  fits(name: string): boolean {
    return this.protocol.isA(name, this.name);
  }

  matches({ name, fields, content }: Packet): boolean {
    return this.fits(name) && this.tests.every(({ field, holds }) => holds(field.read(fields, content)));
  }

  /** For each condition that a packet of this name does not meet: what it has instead. */
  differences({ fields, content }: Packet): string[] {
    return this.tests
      .filter(({ field, holds }) => !holds(field.read(fields, content)))
      .map(({ field, text }) => `${field.name} = ${showValue(field.read(fields, content))} (expected ${text})`);
  }
}
