"""A pytest plugin that measures the time and I/O of each test. fix_tests_probe records them with the outcome."""

import json
import sys

# By name, since tests patch these in their modules.
from os import O_CREAT, O_RDWR, O_WRONLY, PathLike, environ, fsdecode, getcwd, readlink, stat, walk
from posixpath import islink, join, normpath

import pytest
from fix_tests_clock import Clock

SETTING = json.loads(environ["FIX_TESTS_PROFILE"])
# For each audit event that writes, the positions of its path and of the folder descriptor that the path starts from.
WRITES = {
    "os.link": (1, 3),
    "os.mkdir": (0, 2),
    "os.remove": (0, 1),
    "os.rename": (1, 3),
    "os.rmdir": (0, 1),
    "os.symlink": (1, 2),
    "shutil.rmtree": (0, 1),
}
OTHERS = {
    **dict.fromkeys(["socket.bind", "socket.connect", "socket.sendto"], ("network", 1)),
    **dict.fromkeys(["subprocess.Popen", "os.system", "os.posix_spawn"], ("process", 0)),
}
PROCESS_WIDE = {"os.chdir", "os.putenv", "os.unsetenv"}
EVENTS = {"open", "os.listdir", "os.scandir", "sqlite3.connect", *WRITES, *OTHERS, *PROCESS_WIDE}
# Code that reads files to load modules or to show source, which does not count as the test's I/O.
LOADERS = ("<frozen importlib", "/importlib/", "/linecache.py", "/_pytest/assertion/")
CACHES = ("/__pycache__", "/.pytest_cache", "/.hypothesis", "-packages/")


class Profiler:
    def __init__(self, config):
        basetemp = config.option.basetemp
        self.zones = [[normpath(join(getcwd(), basetemp)), "temp"]] if basetemp else []
        self.zones += [[prefix, "system"] for prefix in (sys.prefix, sys.base_prefix)] + SETTING["zones"]
        self.zones.sort(key=lambda entry: -len(entry[0]))
        self.clock = Clock()
        self.cost = None
        self.building = []
        self.examined = set()
        sys.addaudithook(self.on_event)

    @pytest.hookimpl(hookwrapper=True)
    def pytest_runtest_protocol(self, item):
        self.cost = item.fix_tests_cost = {"seconds": 0, "touches": [], "builds": []}
        yield
        self.cost = None

    @pytest.hookimpl(hookwrapper=True, trylast=True)
    def pytest_runtest_call(self):
        started = self.clock()
        yield
        if self.cost:
            self.cost["seconds"] += self.clock() - started

    pytest_runtest_setup = pytest_runtest_teardown = pytest_runtest_call

    @pytest.hookimpl(hookwrapper=True)
    def pytest_fixture_setup(self, fixturedef, request):
        function = fixturedef.func
        while hasattr(function, "__wrapped__"):
            function = function.__wrapped__
        path = getattr(getattr(function, "__code__", None), "co_filename", "")
        build = {"name": fixturedef.argname, "path": path, "scope": fixturedef.scope, "seconds": 0}
        build["line"] = function.__code__.co_firstlineno if path else 0
        cost = self.cost or {"builds": []}
        self.building.append((build, getattr(fixturedef, "_autouse", False)))
        started = self.clock()
        outcome = yield
        elapsed = self.clock() - started
        self.building.pop()
        build["seconds"] += elapsed
        # A fixture that another fetches by name is built inside that one's time.
        if self.building:
            self.building[-1][0]["seconds"] -= elapsed
        cost["builds"].append(build)
        # Finalizers run last in, first out, so this one marks the start of the teardown.
        fixturedef.addfinalizer(lambda: setattr(fixturedef, "fix_tests_teardown", (build, self.clock())))
        if "tmp_path" in fixturedef.argnames and outcome.excinfo is None and fixturedef not in self.examined:
            self.examined.add(fixturedef)
            self.examine(build, str(request.getfixturevalue("tmp_path")), outcome.get_result())

    def pytest_fixture_post_finalizer(self, fixturedef):
        build, started = vars(fixturedef).pop("fix_tests_teardown", (None, 0))
        if build and self.cost:
            self.cost["builds"].append({**build, "seconds": self.clock() - started, "isTeardown": True})

    def examine(self, build, folder, value):
        """Whether a copy of the folder could replace it. The time for this check is not counted for the test."""
        started, cost, self.cost = self.clock(), self.cost, None
        build["givesPath"] = isinstance(value, PathLike) and f"{fsdecode(value)}/".startswith(f"{folder}/")
        paths = [join(top, name) for top, folders, files in walk(folder) for name in folders + files]
        build["makesFiles"] = bool(paths)
        build["holdsOwnPath"] = any(holds(path, folder) for path in paths)
        self.cost = cost
        if cost:
            cost["seconds"] -= self.clock() - started

    def on_event(self, event, args):
        if event not in EVENTS or self.cost is None:
            return
        try:
            if event in PROCESS_WIDE:
                if self.building:
                    self.building[-1][0]["reachesOut"] = True
            elif event in OTHERS:
                kind, position = OTHERS[event]
                self.record(kind, shown(args[position]), None)
            else:
                self.on_file_event(event, args)
        except Exception:  # What an audit hook raises would fail the test's own call.
            pass

    def on_file_event(self, event, args):
        position, descriptor = WRITES.get(event, (0, len(args)))
        if isinstance(args[position], int) or args[descriptor : descriptor + 1] not in ((), (-1,), (None,)):
            return
        name = fsdecode(args[position] or ".")
        if event == "sqlite3.connect" and (not args[0] or ":memory:" in name or "mode=memory" in name):
            return
        path = normpath(join(getcwd(), name))
        zone = next((zone for folder, zone in self.zones if f"{path}/".startswith(f"{folder}/")), "system")
        if zone == "system" or any(cache in path for cache in CACHES):
            return
        opens_to_write = event == "open" and args[2] & (O_WRONLY | O_RDWR | O_CREAT)
        creates = event in ("os.mkdir", "sqlite3.connect") and not exists(path)
        changes = event in WRITES and event != "os.mkdir" and (position == 1 or exists(path))
        if opens_to_write or creates or changes:
            self.record("write", path, zone)
        elif event not in WRITES and exists(path):
            self.record("read", path, zone)

    def record(self, kind, target, zone):
        is_shared = any(autouse for _, autouse in self.building)
        touches = self.cost["touches"]
        if self.building and (kind == "network" or (kind == "write" and zone != "temp")):
            self.building[-1][0]["reachesOut"] = True
        if any((touch["kind"], touch["zone"], touch["isShared"]) == (kind, zone, is_shared) for touch in touches):
            return
        place = caller()
        if place:
            touches.append({"kind": kind, "target": target, "zone": zone, "isShared": is_shared, **place})


def caller():
    """The innermost line of the project on the stack. Without one, the I/O comes from pytest or a plugin."""
    frame = sys._getframe()
    while frame and not any(loader in frame.f_code.co_filename for loader in LOADERS):
        path = frame.f_code.co_filename
        if path.startswith(SETTING["root"] + "/") and "-packages/" not in path:
            return {"path": path, "line": frame.f_lineno}
        frame = frame.f_back
    return None


def exists(path):
    try:
        return bool(stat(path))
    except OSError:
        return False


def holds(path, text):
    if islink(path):
        return text in readlink(path)
    try:
        # Anything but a plain file, such as a named pipe, has no size, and reading it could block.
        if stat(path).st_size == 0:
            return False
        with open(path, "rb") as file:
            return text.encode() in file.read(2**26)
    except OSError:
        return False


def shown(target):
    return ":".join(map(str, target[:2])) if isinstance(target, tuple) else fsdecode(target)


def pytest_configure(config):
    config.pluginmanager.register(Profiler(config))
