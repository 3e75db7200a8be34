"""A pytest plugin for bench/tiers.ts. It writes to $IO_WITNESS, for each test that ran, whether it did I/O."""

import contextlib
import json
import os
import sys

import pytest

FILE_EVENTS = {"open", *(f"os.{name}" for name in "listdir mkdir remove rename scandir symlink".split())}
OTHER_EVENTS = {"os.system", "socket.bind", "socket.connect", "sqlite3.connect", "subprocess.Popen"}
NOT_THE_PROJECTS = (sys.prefix, sys.base_prefix, "/dev/", "/proc/")
# I/O under these is the interpreter's or the runner's: imports, tracebacks, captured output, stored examples.
MACHINERY = ("importlib", "linecache", "hypothesis", "_pytest/assertion", "_pytest/capture", "_pytest/_code")
HANDOVERS = {"call_fixture_func", "pytest_pyfunc_call"}


class Witness:
    def __init__(self):
        self.did_io = {}
        self.current = None

    def hear(self, event, args):
        if self.current and (event in FILE_EVENTS or event in OTHER_EVENTS):
            if is_real(event, args[0]) and not is_machinery(sys._getframe(1)):
                self.did_io[self.current] = True

    @contextlib.contextmanager
    def charging(self, item):
        """All cases of a parametrised test are one test."""
        outer, self.current = self.current, item and item.nodeid.split("[")[0]
        if self.current:
            self.did_io.setdefault(self.current, False)
        try:
            yield
        finally:
            self.current = outer

    @pytest.hookimpl(hookwrapper=True)
    def pytest_fixture_setup(self, fixturedef, request):
        item = request._pyfuncitem
        is_autouse = fixturedef.argname in request._fixturemanager._getautousenames(item)
        with self.charging(None if is_autouse else item):
            yield

    @pytest.hookimpl(hookwrapper=True)
    def pytest_runtest_call(self, item):
        with self.charging(item):
            yield

    def pytest_sessionfinish(self):
        with open(os.environ["IO_WITNESS"], "w", encoding="utf-8") as out:
            json.dump(self.did_io, out)


def is_real(event, target):
    if event == "open":
        return not isinstance(target, int) and not str(target).startswith(NOT_THE_PROJECTS)
    return event != "sqlite3.connect" or ":memory:" not in str(target)


def is_machinery(frame):
    while frame and frame.f_code.co_name not in HANDOVERS:
        if any(part in frame.f_code.co_filename for part in MACHINERY):
            return True
        frame = frame.f_back
    return False


def pytest_configure(config):
    witness = Witness()
    sys.addaudithook(witness.hear)
    config.pluginmanager.register(witness)
