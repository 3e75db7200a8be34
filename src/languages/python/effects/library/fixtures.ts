import type { Value } from "../interpreter/value.js";
import { DATA, external, MOCK } from "../interpreter/values.js";
import type { Activity, Resource } from "./activities.js";
import { type Names, names, PATH, REQUEST } from "./catalogue.js";

/** A fixture that pytest or a well-known plugin provides. */
export interface LibraryFixture {
  readonly value: Value;
  readonly activity?: Activity;
  /** The kind of I/O that it replaces. */
  readonly replaces?: Resource;
}

const FIXTURES: readonly (readonly [Names, LibraryFixture])[] = [
  [names("tmp_path tmpdir datadir shared_datadir"), { value: external(PATH), activity: "temporary" }],
  [names("tmp_path_factory tmpdir_factory"), { value: external("pytest.TempPathFactory()"), activity: "temporary" }],
  [names("pytester testdir"), { value: external("pytest.Pytester()"), activity: "temporary" }],
  [names("monkeypatch"), { value: external("pytest.MonkeyPatch()") }],
  [names("{,class_,module_,package_,session_}mocker"), { value: external("pytest_mock.MockerFixture()") }],
  [names("request"), { value: external(REQUEST) }],
  [
    names("cap{sys,fd}{,binary} caplog recwarn pytestconfig subtests record_*property"),
    { value: external("pytest.fixture()") },
  ],
  [names("benchmark freezer event_loop snapshot"), { value: external("pytest.fixture()") }],
  [names("anyio_backend worker_id"), { value: DATA }],
  [names("script_runner"), { value: external("pytest_console_scripts.ScriptRunner()") }],
  [names("fs fs_{class,module,session}"), { value: MOCK, replaces: "files" }],
  [names("requests_mock httpx_mock respx_mock responses"), { value: MOCK, replaces: "network" }],
  [
    names("db transactional_db admin_{user,client} postgresql mysql mongodb redisdb"),
    { value: external("database"), activity: "database" },
  ],
  [names("live_server"), { value: external("server"), activity: "serve" }],
  [
    names("httpserver httpbin{,_secure,_both} aiohttp_{client,server}"),
    { value: external("server"), activity: "socket" },
  ],
  [names("page browser selenium"), { value: external("browser"), activity: "browser" }],
];

export function libraryFixture(name: string): LibraryFixture | undefined {
  return FIXTURES.find(([pattern]) => pattern.test(name))?.[1];
}
