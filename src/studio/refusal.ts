import { UserError } from '../support/errors.js';

/** A `UserError` that has an HTTP status of its own; any other is a 400. */
export class Refusal extends UserError {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}
