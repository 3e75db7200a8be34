"""Makes every Python process of a run import the project from its copy, however the project is installed."""

import json
import os
import sys
from importlib.machinery import PathFinder
from importlib.util import module_from_spec, spec_from_file_location

RUN = json.loads(os.environ.get("FIX_TESTS_RUN", "null"))
PREFIXES = [os.path.realpath(sys.prefix), os.path.realpath(sys.base_prefix)]


def is_within(path, folder):
    return (path + os.sep).startswith(folder + os.sep)


def in_copy(path):
    """The same place in the copy. A path outside the project, or in an environment inside it, stays."""
    real = os.path.realpath(path)
    is_own = os.path.isabs(path) and is_within(real, RUN["origin"]) and not is_within(real, RUN["copy"])
    if not is_own or any(is_within(real, prefix) and is_within(prefix, RUN["origin"]) for prefix in PREFIXES):
        return path
    return RUN["copy"] + real[len(RUN["origin"]) :]


def is_compiled(spec):
    folders = spec.submodule_search_locations or []
    names = (name for folder in folders for _, _, files in os.walk(folder) for name in files)
    return any(name.endswith((".so", ".pyd")) for name in names)


class CopyFinder:
    """Asks the other finders, and corrects an answer that leads to the original or to an installed build of it."""

    def find_spec(self, name, path=None, target=None):
        # A submodule is found through its package, which is the copy's already.
        if path is not None or self not in sys.meta_path:
            return None
        later = sys.meta_path[sys.meta_path.index(self) + 1 :]
        answers = (finder.find_spec(name, path, target) for finder in later if hasattr(finder, "find_spec"))
        spec = next((answer for answer in answers if answer), None)

        # An editable install can be a finder of its own, with the original's paths built in.
        if spec and spec.has_location:
            copied = in_copy(spec.origin)
            if copied != spec.origin and os.path.exists(copied):
                return spec_from_file_location(name, copied)

        # With a src layout the package may be installed as a copy, or not at all.
        source = os.path.join(RUN["project"], "src", name, "__init__.py")
        if os.path.exists(source):
            if spec is None or ("-packages" in (spec.origin or "") and not is_compiled(spec)):
                return spec_from_file_location(name, source)
        return spec


def load_shadowed_sitecustomize():
    """The interpreter may have a sitecustomize of its own."""
    here = os.path.dirname(os.path.abspath(__file__))
    spec = PathFinder.find_spec("sitecustomize", [entry for entry in sys.path if os.path.abspath(entry) != here])
    if spec:
        spec.loader.exec_module(module_from_spec(spec))


load_shadowed_sitecustomize()
if RUN:
    sys.path[:] = [in_copy(entry) for entry in sys.path]
    sys.meta_path.insert(0, CopyFinder())
