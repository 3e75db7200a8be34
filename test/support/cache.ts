/** A cache in memory. Like the one on disk, it only keeps what can be copied. */
export function cacheWith(content?) {
  return {
    read: () => structuredClone(content),
    write(value) {
      content = structuredClone(value);
    },
  };
}
