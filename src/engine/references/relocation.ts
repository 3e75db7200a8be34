/** Where something lies, in all the ways that a setting or a script can name it. */
export interface Address {
  readonly path: string;
  /** The test's id. Absent for a file that holds no tests. */
  readonly id?: string | undefined;
  /** Other names of the file, such as its dotted module name. Before and after, they correspond by position. */
  readonly aliases: readonly string[];
}

/** One test, or one file that is carried along, before and after. For a test that stays, both are alike. */
export interface Relocation {
  readonly from: Address;
  readonly to: Address;
}
