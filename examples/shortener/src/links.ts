import { today } from "./clock.js";

export interface Link {
  url: string;
  created: string;
}

export function createLink(address: string): Link {
  return { url: new URL(address).href, created: today() };
}
