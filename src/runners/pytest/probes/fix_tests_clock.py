"""A clock that does not count pauses that hit a test by chance."""

import gc
import os
import time


class Clock:
    """Leaves out garbage collection and, on Linux, the time that the thread waits for a free core."""

    def __init__(self):
        # Held here, since freezegun and pyfakefs replace these in every module that has them as a variable.
        self.now = time.perf_counter
        self.read = os.pread
        self.collecting = 0
        self.collection_start = 0
        self.waited = 0
        try:
            self.statistics = os.open("/proc/thread-self/schedstat", os.O_RDONLY)
        except OSError:
            self.statistics = None
        gc.callbacks.append(self.on_collection)

    def __call__(self):
        return self.running() - self.collecting

    def running(self):
        try:
            self.waited = int(self.read(self.statistics, 100, 0).split()[1]) / 1e9
        except (OSError, TypeError, ValueError, IndexError):
            pass  # The system keeps no such statistics, or a test has closed the descriptor.
        return self.now() - self.waited

    def on_collection(self, phase, info):
        # Young generations are collected all the time, in microseconds, and for the test's own objects.
        if info["generation"] == 0:
            return
        if phase == "start":
            self.collection_start = self.running()
        else:
            self.collecting += self.running() - self.collection_start
