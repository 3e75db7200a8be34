import { describe, expect, it } from "vitest";
import { decode, encode } from "../src/codes.js";

describe("codes", () => {
  it("grow slowly", () => {
    expect(encode(46_655)).toBe("zzz");
  });

  it("lead back to their id", () => {
    expect(decode(encode(1234))).toBe(1234);
  });

  it("hold digits and small letters alone", () => {
    expect(() => decode("../1")).toThrow("Not a code");
  });
});
