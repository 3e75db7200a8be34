import type { EffectDetails } from "../interpreter/frame.js";
import type { PyValue } from "../interpreter/value.js";
import { DATA, external, MOCK } from "../interpreter/values.js";
import { type IoResource, type NamePattern, names, PATH, REQUEST } from "./catalogue.js";

/** A fixture that pytest or a well-known plugin provides. */
export interface LibraryFixture {
  readonly value: PyValue;
  readonly effect?: EffectDetails;
  /** The group of I/O that it mocks. */
  readonly replaces?: IoResource;
}

const WITHOUT_IO: LibraryFixture = { value: external("pytest.fixture()") };

const FIXTURES: readonly (readonly [NamePattern, LibraryFixture])[] = [
  [names("tmp_path tmpdir datadir shared_datadir"), { value: external(PATH), effect: { kind: "temporary" } }],
  [
    names("tmp_path_factory tmpdir_factory"),
    { value: external("pytest.TempPathFactory()"), effect: { kind: "temporary" } },
  ],
  [names("pytester testdir"), { value: external("pytest.Pytester()"), effect: { kind: "temporary" } }],
  [names("monkeypatch"), { value: external("pytest.MonkeyPatch()") }],
  [names("{,class_,module_,package_,session_}mocker"), { value: external("pytest_mock.MockerFixture()") }],
  [names("request"), { value: external(REQUEST) }],
  [names("cap{sys,fd}{,binary} caplog recwarn pytestconfig subtests record_*property"), WITHOUT_IO],
  [names("benchmark freezer event_loop snapshot"), WITHOUT_IO],
  [names("anyio_backend worker_id"), { value: DATA }],
  [names("script_runner"), { value: external("pytest_console_scripts.ScriptRunner()") }],
  [names("fs fs_{class,module,session}"), { value: MOCK, replaces: "files" }],
  [names("requests_mock httpx_mock respx_mock responses"), { value: MOCK, replaces: "network" }],
  [
    names("db transactional_db admin_{user,client} postgresql mysql mongodb redisdb"),
    { value: external("database"), effect: { kind: "database" } },
  ],
  [names("live_server"), { value: external("server"), effect: { kind: "listen", peer: "own" } }],
  [
    names("httpserver httpbin{,_secure,_both} aiohttp_{client,server}"),
    { value: external("server"), effect: { kind: "socket" } },
  ],
  [names("page browser selenium"), { value: external("browser"), effect: { kind: "browser" } }],
];

export function libraryFixture(name: string): LibraryFixture | undefined {
  return FIXTURES.find(([pattern]) => pattern.test(name))?.[1];
}
