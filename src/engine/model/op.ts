/** In the order in which the stages run. */
export const OP_KINDS = [
  "adopt",
  "flatten",
  "relocate",
  "flatten-layout",
  "split",
  "merge",
  "rename",
  "extract",
] as const;

export type OpKind = (typeof OP_KINDS)[number];

export interface Op {
  readonly kind: OpKind;
  readonly from: string;
  readonly to: string;
  readonly reason: string;
}

/** An op that was needed but not made. The reason says what the user can do. */
export interface HeldBack {
  readonly path: string;
  readonly kind: OpKind;
  readonly reason: string;
}
