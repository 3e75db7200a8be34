const words = (text: string): ReadonlySet<string> => new Set(text.split(/\s+/));

/** Fixtures of pytest and common plugins that never request one of a project's fixtures. */
export const SELF_CONTAINED_FIXTURES = words(`cache capfd capfdbinary caplog capsys capsysbinary capteesys
  doctest_namespace mocker monkeypatch pytestconfig pytester record_property record_testsuite_property recwarn request
  snapshot subtests testdir tmp_path tmp_path_factory tmpdir tmpdir_factory datadir shared_datadir freezer worker_id`);

/** Fixtures that plugins request automatically. Defining one affects tests that never name it. */
export const PLUGIN_SETTINGS = words(`anyio_backend event_loop event_loop_policy loop vcr_config vcr_cassette_dir
  vcr_cassette_name record_mode default_cassette_name django_db_setup django_db_modify_db_settings celery_config
  celery_parameters browser_context_args browser_type_launch_args base_url faker_seed faker_locale
  faker_session_locale httpserver_listen_address non_mocked_hosts assert_all_responses_were_requested`);
