/** Every name by which a setting or a script can refer to a test or a file. */
export interface Address {
  readonly path: string;
  /** The test's id. Absent for a file that holds no tests. */
  readonly id?: string | undefined;
  /** Other names of the file, such as its dotted module name. The old and new lists have the same order. */
  readonly aliases: readonly string[];
}

/** A test, or a file that moves with tests, before and after. For a test that stays, both are equal. */
export interface Relocation {
  readonly from: Address;
  readonly to: Address;
}
