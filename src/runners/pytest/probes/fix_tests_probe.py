"""A pytest plugin that records each test's outcome and the covered lines, one JSON object per line.

Each process that runs tests writes its own file. It knows the test's path and names, so nothing has to be parsed out
of a node id, to which xdist appends `@group`.
"""

import json
import os

import pytest

RUN = json.loads(os.environ["FIX_TESTS_RUN"])
# When a test's phases or subtests disagree, the first of these is used.
OUTCOMES = ["error", "failed", "xfailed", "skipped", "xpassed", "passed"]

try:
    from coverage import Coverage, CoverageException
except ImportError:
    Coverage = None
# Measuring coverage would distort the times.
if "FIX_TESTS_PROFILE" in os.environ:
    Coverage = None


class Probe:
    def __init__(self):
        self.file = open(os.path.join(RUN["scratch"], f"{os.getpid()}.jsonl"), "a", encoding="utf-8", buffering=1)
        # Tests patch json, and may do so while their report is made.
        self.encode = json.JSONEncoder().encode
        self.items = {}
        self.phases = {}
        self.coverage = Coverage and Coverage(data_file=None, config_file=False, include=[RUN["copy"] + "/*"])
        if self.coverage:
            self.coverage.set_option("run:disable_warnings", ["no-data-collected", "trace-changed"])
            self.coverage.start()

    def write(self, kind, **fields):
        self.file.write(self.encode({"kind": kind, **fields}) + "\n")

    def pytest_sessionstart(self):
        self.write("start")

    @pytest.hookimpl(hookwrapper=True)
    def pytest_make_collect_report(self, collector):
        report = (yield).get_result()
        if not report.passed:
            self.write("case", path=path_of(collector), names=[], outcome="error" if report.failed else "skipped")

    def pytest_collection_finish(self, session):
        self.items = {item.nodeid: item for item in session.items}

    def pytest_runtest_logreport(self, report):
        # xdist's controller gets every report again, but has collected no test.
        item = self.items.get(report.nodeid)
        if item is None:
            return
        self.phases.setdefault(report.nodeid, set()).add(outcome_of(report))
        if report.when == "teardown":
            phases = self.phases.pop(report.nodeid)
            outcome = next((outcome for outcome in OUTCOMES if outcome in phases), "passed")
            classes = [node.name for node in item.listchain() if isinstance(node, pytest.Class)]
            name, bracket, parameters = item.name.partition("[")
            case = {"path": path_of(item), "names": [*classes, name], "variant": bracket + parameters}
            self.write("case", **case, outcome=outcome, cost=getattr(item, "fix_tests_cost", None))

    @pytest.hookimpl(hookwrapper=True, tryfirst=True)
    def pytest_sessionfinish(self):
        # Before the others, since xdist ends a worker soon after its session.
        if self.coverage:
            self.coverage.stop()
            self.write_coverage()
        yield

    def pytest_unconfigure(self):
        self.file.close()

    def write_coverage(self):
        self.write("measured")
        for path in self.coverage.get_data().measured_files():
            try:
                _, statements, _, missing, _ = self.coverage.analysis2(path)
            except CoverageException:
                continue  # A template, or a file that a test made and removed.
            self.write("lines", path=path, covered=sorted(set(statements) - set(missing)), lines=len(statements))


def path_of(node):
    return str(getattr(node, "path", None) or node.fspath)


def outcome_of(report):
    if hasattr(report, "wasxfail"):
        return "xfailed" if report.skipped else "xpassed"
    return "error" if report.failed and report.when != "call" else report.outcome


# Measuring starts on import, before pytest loads plugins that may be the project's own code.
PROBE = Probe()


@pytest.hookimpl(hookwrapper=True)
def pytest_load_initial_conftests(early_config):
    # Only one tracer can be active, so pytest-cov is kept from starting.
    early_config.known_args_namespace.cov_source = []
    early_config.pluginmanager.register(PROBE)
    yield


@pytest.hookimpl(hookwrapper=True)
def pytest_cmdline_main(config):
    option = config.option
    asks_for_xdist = getattr(option, "numprocesses", None) or getattr(option, "dist", "no") != "no"
    if asks_for_xdist and option.numprocesses != 0 and not hasattr(config, "workerinput"):
        option.numprocesses = int(os.environ["FIX_TESTS_WORKERS"])
    yield
