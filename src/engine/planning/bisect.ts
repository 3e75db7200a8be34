/**
 * Finds the items that cause a failure, each with its reason. All items together are known to fail with `reason`, and
 * `failureOf` tries a selection. Each half is tried on top of what has been accepted, so two items that only fail
 * together are caught too. Each cause costs a logarithmic number of tries.
 */
export async function bisect<Item>(
  items: readonly Item[],
  reason: string,
  failureOf: (selection: readonly Item[]) => Promise<string | undefined>,
): Promise<Map<Item, string>> {
  const accepted: Item[] = [];
  const causes = new Map<Item, string>();

  /** `failing` is known to fail on top of `accepted`. */
  async function search(failing: readonly Item[], failure: string): Promise<void> {
    if (failing.length <= 1) {
      for (const item of failing) causes.set(item, failure);
      return;
    }
    const half = Math.ceil(failing.length / 2);
    const rest = failing.slice(half);
    if (await tryToAccept(failing.slice(0, half))) await search(rest, failure);
    else await tryToAccept(rest);
  }

  /** Whether all candidates pass at once. If not, it searches among them. */
  async function tryToAccept(candidates: readonly Item[]): Promise<boolean> {
    const failure = await failureOf([...accepted, ...candidates]);
    if (failure === undefined) accepted.push(...candidates);
    else await search(candidates, failure);
    return failure === undefined;
  }

  await search(items, reason);
  return causes;
}
