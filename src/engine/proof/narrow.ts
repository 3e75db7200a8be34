/**
 * The items to blame for the fault of the whole, each with its fault. `faultOf` tries a selection; the whole is known
 * to fail. Halves are tried on top of all that has been accepted, so two items that only fail together are caught too.
 * Each guilty item costs a logarithmic number of tries.
 */
export async function narrow<Item>(
  items: readonly Item[],
  fault: string,
  faultOf: (selection: readonly Item[]) => Promise<string | undefined>,
): Promise<Map<Item, string>> {
  const accepted: Item[] = [];
  const guilty = new Map<Item, string>();

  /** Sorts out suspects that are known to fail on top of `accepted`. */
  async function search(suspects: readonly Item[], known: string): Promise<void> {
    if (suspects.length <= 1) {
      for (const item of suspects) guilty.set(item, known);
      return;
    }
    const half = Math.ceil(suspects.length / 2);
    const rest = suspects.slice(half);
    if (await admit(suspects.slice(0, half))) await search(rest, known);
    else await admit(rest);
  }

  /** Whether all of them could be accepted at once. If not, they are sorted out. */
  async function admit(candidates: readonly Item[]): Promise<boolean> {
    const found = await faultOf([...accepted, ...candidates]);
    if (found === undefined) accepted.push(...candidates);
    else await search(candidates, found);
    return found === undefined;
  }

  await search(items, fault);
  return guilty;
}
