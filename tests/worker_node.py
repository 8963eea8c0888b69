"""A worker node, started as `ray start --address` starts one.

That command cannot be used, as it refuses Ray's switch for loopback.
"""

import signal
import sys

from ray._private.node import Node
from ray._private.parameter import RayParams

if __name__ == "__main__":
    any_ports = {"min_worker_port": 0, "max_worker_port": 0, "dashboard_agent_listen_port": 0}
    params = RayParams(gcs_address=sys.argv[1], num_cpus=1, object_store_memory=10**8, **any_ports)
    Node(params, head=False)
    print("Ray runtime started.")
    signal.pause()
