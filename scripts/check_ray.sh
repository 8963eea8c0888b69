#!/usr/bin/env bash
# Whether a private Ray of the installed version stays on loopback and contacts nothing else. Needs Linux and strace.
# A small sweep runs in a network namespace that has only loopback, and the addresses that it listens on or
# sends to are listed.
set -euo pipefail
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
"${PYTHON:-python}" -c 'import ray; print("Ray", ray.__version__)'
unshare --net --map-root-user sh -c 'ip link set lo up && exec "$@"' - \
    strace --follow-forks --seccomp-bpf -yy --trace=listen,connect,sendto,sendmmsg --output="$folder/trace" \
    "${PYTHON:-python}" -m pipeline -m algorithm=memetic instance=kacem_4x5 'seed=range(2)' stop.seconds=4 \
    figures=false "store=$folder/store" >/dev/null
# Port 53 is a name being looked up, even if the resolver is on loopback.
address='htons\(53\)|(inet_addr\(|AF_INET6, )"\K[^"]+|listen\(\d+<TCP\w*:\[+\K[^]]+?(?=\]?:\d+\]>)'
grep -oP "$address" "$folder/trace" | sort | uniq -c | tee "$folder/addresses"
! grep -qvE ' (::1|(::ffff:)?127\.[0-9.]+)$' "$folder/addresses"
