import { expect, it } from "vitest";
import { sorted } from "../../support/sorting.js";

/** Sorted into tiers, the reader would run before the writer. */
const handingOn = (state) => ({
  "web.py": state,
  "tests/test_a_writer.py": 'from web import session\n\n\ndef test_writes():\n    session["user"] = 1\n',
  "tests/test_b_reader.py": 'from web import session\n\n\ndef test_reads(tmp_path):\n    assert session["user"]\n',
});

it("holds back a move that reorders the users of a variable of the package", async () => {
  const { heldBack } = await sorted(handingOn("session = {}\n"));
  expect(heldBack[0].reason).toContain("would share the variable `session`");
});

it("does not take a proxy to the current request for such a variable", async () => {
  const proxy = "from werkzeug.local import LocalProxy\n\nsession = LocalProxy(lambda: {})\n";
  const { heldBack, ops } = await sorted(handingOn(proxy));
  expect(heldBack).toEqual([]);
  expect(ops).toHaveLength(2);
});
