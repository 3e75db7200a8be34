"""usage.py OUTPUT COMMAND...: runs the command, and prints what it cost. Node cannot ask that about a child."""

import json
import os
import subprocess
import sys
import time

with open(sys.argv[1], "wb") as output:
    start = time.perf_counter()
    child = subprocess.Popen(sys.argv[2:], stdout=output, stderr=subprocess.STDOUT)
    _, status, usage = os.wait4(child.pid, 0)
    wall = time.perf_counter() - start

megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
cost = {"wall": wall, "cpu": usage.ru_utime + usage.ru_stime, "megabytes": megabytes}
print(json.dumps({"status": os.waitstatus_to_exitcode(status), "cost": cost}))
