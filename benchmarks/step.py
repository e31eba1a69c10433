"""Runs one step, named as module.function in `benchmarks.steps`, and prints its result with its peak memory."""

import gc
import json
import resource
import sys
from importlib import import_module

import django

if __name__ == "__main__":
    django.setup()
    # As `ldar` does.
    gc.freeze()
    from common.db.upgrade import ensure_database

    ensure_database()
    module, function = sys.argv[1].split(".")
    result = getattr(import_module(f"benchmarks.steps.{module}"), function)(**json.loads(sys.argv[2])) or {}
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    print(json.dumps(result | {"peak_gb": peak * (1 if sys.platform == "darwin" else 1024) / 1e9}))
