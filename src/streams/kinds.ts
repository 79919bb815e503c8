/** What tells one kind of command or report from another. */
export interface Kind {
  readonly type: number;
  readonly subType: number;
  /** 0 by default. */
  readonly discriminant?: number;
}

export const isOfKind = (packet: Required<Kind>, { type, subType, discriminant = 0 }: Kind): boolean =>
  packet.type === type && packet.subType === subType && packet.discriminant === discriminant;
