// Projects whose interfaces have each kind of member that a fake has to cope with.

export const PYTHON_INTERFACES = {
  "pyproject.toml":
    '[tool.pytest.ini_options]\npythonpath = ["src"]\n\n[tool.mypy]\nmypy_path = "src"\nstrict = true\n',
  "src/post/__init__.py": "",
  "src/post/models.py": "class Letter: ...\nclass Call: ...\nclass User: ...\n",
  "src/post/ports.py": `import abc
import datetime as dt
from collections.abc import AsyncIterator, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic, Literal, NoReturn, Protocol, TypeVar, overload

from .models import Call, Letter

if TYPE_CHECKING:
    from .models import User

T = TypeVar("T")
U = TypeVar("U")
RETRIES = 3

class Mailer(Protocol):
    sender: str
    def send(self, letter: Letter, /, to: "User | None" = None, *, retries: int = RETRIES, mode: Literal["User", "b"] = "b") -> bool: ...
    async def flush(self, timeout: float = ...) -> None: ...
    def ring(self, *calls: Call, **options: Any) -> list["Call"]: ...
    @property
    def since(self) -> dt.datetime: ...
    @overload
    def get(self, key: int) -> int: ...
    @overload
    def get(self, key: str) -> str: ...
    def first(self, items: list[U]) -> U: ...
    def fail(self) -> NoReturn: ...
    def __len__(self) -> int: ...
    def __enter__(self: U) -> U: ...
    def stream(self) -> AsyncIterator[Letter]: ...
    @contextmanager
    def batch(self) -> Iterator[int]: ...
    @classmethod
    def connect(cls: type[U], url: str) -> U: ...
    @staticmethod
    def check(url: str) -> bool: ...

class Repo(abc.ABC, Generic[T]):
    def __init__(self, name: str = "x", *, size: int = 2) -> None:
        self.name = name
    class Page: ...
    @abc.abstractmethod
    def find(self, key: int) -> T | None: ...
    @abc.abstractmethod
    def page(self) -> Page: ...
    @abc.abstractmethod
    def list(self) -> "tuple[T, ...]": ...
    def has(self, key: int) -> bool:
        return self.find(key) is not None

class LetterRepo(Repo[Letter]):
    @abc.abstractmethod
    async def each(self) -> AsyncIterator[Letter]:
        yield Letter()

class DiskRepo(LetterRepo):
    def __init__(self, root: Path) -> None: ...
    def find(self, key: int) -> Letter | None: return None
    def page(self) -> Repo.Page: return Repo.Page()
    def list(self) -> tuple[Letter, ...]: return ()
    async def each(self) -> AsyncIterator[Letter]:
        yield Letter()
class Smtp:
    def __init__(self, host: str) -> None: ...
`,
};

export const TYPESCRIPT_INTERFACES = {
  "tsconfig.json": JSON.stringify({
    compilerOptions: {
      strict: true,
      module: "nodenext",
      noEmit: true,
      skipLibCheck: true,
      exactOptionalPropertyTypes: true,
      noImplicitOverride: true,
      noUncheckedIndexedAccess: true,
      noUnusedLocals: true,
    },
  }),
  "src/base.ts": `export interface Entity { id: string }
export interface Closable {
  /** close(it) it's "ok" */
  close(): Promise<void>
}
`,
  "src/mail.ts": `import type { Closable, Entity } from './base.js'
export interface Mailer extends Closable {
  readonly sender: string
  timeout?: number
  send(to: string, options?: { urgent: boolean; x(): void }): Promise<
    Array<boolean>
  >
  get(key: number): number
  get(key: string): string
  first<T extends { a: 1 }>(items: T[]):
    Promise<T>
  on(event: 'a' | 'b'): this
  hook?: (x: number) => void
  maybe: (() => void) | null
  'content-type': string
  [Symbol.iterator](): Iterator<string>
}
export type Repo<T extends Entity> = Closable & { find(id: string): T | undefined, all: () => T[] }
export default abstract class BaseStore {
  constructor(readonly name: string) {}
  abstract size: number
  abstract read(key: string): string
  protected abstract log(line: string): void
  private secret = 1
  has(key: string) { if (key.length < this.secret) { return false } return this.read(key) !== '' }
}
export class DiskStore extends BaseStore {
  constructor() { super('d') }
  size = 1
  read() { return '' }
  protected log() {}
}
export class MemRepo<T extends Entity> { async close() {} find(): T | undefined { return undefined } all = (): T[] => [] }
`,
};
