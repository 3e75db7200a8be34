import { describe, expect, it } from "vitest";
import { fileNameFor } from "../../../src/languages/python/file-names.js";
import { verdictOn } from "../../support/verdicts.js";

describe("a test's subject", () => {
  it.each([
    ["is what it calls, by its defined name", `def test(): books.keep("a", 1)`, ["store"]],
    ["is the two commonest", `def test(): title(title(render(render(borrow(1)))))`, ["render", "title"]],
    ["goes by the alphabet in a tie", `def test(): title(render(borrow(1)))`, ["borrow", "render"]],
    ["is a method's class", `@pytest.fixture\ndef shelf(): return Shelf()\ndef test(shelf): shelf.add(1)`, ["Shelf"]],
    ["is the class that forwards a method", `def test(): Catalogue().add(1)`, ["Catalogue"]],
    ["is the project's class above the test's subclass", `class Own(Shelf): pass\ndef test(): Own()`, ["Shelf"]],
    ["is no enum, exception or annotation", `def test(a: Loan = None): title(Genre(1), Overdue())`, ["title"]],
    ["is not what the package calls in turn", `def test(): publish(1)`, ["publish"]],
    ["is not the class of a result that is only checked", `def test(): assert borrow(1).days() == 14`, ["borrow"]],
    ["is not a bare decorator", `def test():\n  @cached\n  def f(): pass\n  title("a")`, ["title"]],
    ["is a bare decorator if nothing else is", `def test():\n  @cached\n  def f(): pass`, ["cached"]],
    ["is a decorator with arguments", `def test():\n  @cached\n  @limited(2)\n  def f(): pass`, ["limited"]],
    ["is not what a computed name fetches", `def test(): getattr(books, "ti" + "tle")(render(1))`, ["render"]],
    ["comes from a helper if the body has none", `def help(): title("a")\ndef test(): help()`, ["title"]],
    ["does not come from a helper otherwise", `def help(): title("a")\ndef test(): render(help())`, ["render"]],
  ])("%s", async (_, code, subject) => {
    expect((await verdictOn(code)).subject).toEqual(subject);
  });

  it("does not come from a conftest's fixture", async () => {
    const conftest = "import pytest, books\n@pytest.fixture\ndef shelf(): return books.Shelf()\n";
    expect((await verdictOn("def test(shelf): assert shelf", { "tests/conftest.py": conftest })).subject).toEqual([]);
  });
});

it.each([
  [["HTTPClient", "_load"], "test_a.py", "test_http_client__load.py"],
  [["Session", "session"], "test_a.py", "test_session.py"],
  [["add-user"], "a_test.py", "add_user_test.py"],
])("names the subject %j like %s", (subject, like, name) => {
  expect(fileNameFor(subject, like, ["test_*.py", "*_test.py"])).toBe(name);
});
