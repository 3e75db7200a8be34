const BASE = 36;

export function encode(id: number): string {
  return id.toString(BASE);
}

export function decode(code: string): number {
  if (!/^[0-9a-z]+$/.test(code)) throw new RangeError(`Not a code: ${code}`);
  return Number.parseInt(code, BASE);
}
