"""Applies axm-audit's pipeline to the current folder, and prints the cost of that call alone, without its imports."""

import json
import time
from pathlib import Path

from axm_audit.core.fix import run

wall, cpu = time.perf_counter(), time.process_time()
run(Path.cwd(), apply=True)
print(json.dumps({"wall": time.perf_counter() - wall, "cpu": time.process_time() - cpu}))
