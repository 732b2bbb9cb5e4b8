#!/bin/bash
# A run and two workers on three hosts, with TLS, 5% packet loss and a partition, must write the same bytes as one process.
# The hosts are network namespaces inside a namespace of this script's own, with no route out; all ends with the script.
# Needs a Release build, iproute2 and nftables. MICROGRIDS names another executable.
set -euo pipefail

if [[ ${1:-} != --inside ]]; then
  exec timeout 600 unshare --user --map-root-user --net --mount --pid --fork --kill-child --mount-proc "$0" --inside
fi

root=$(cd "$(dirname "$0")/.." && pwd)
microgrids=${MICROGRIDS:-$root/src/Host/bin/Release/net10.0/microgrids}
scenario=("$root/tests/Host.Tests/Cluster/hamlet.conf" --set time.days=2)
PATH=$PATH:/usr/sbin:/sbin
unset MICROGRIDS_DATABASE
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

on() { ip netns exec "host$1" "${@:2}"; }
fail() { echo "FAIL: $1"; tail -n 20 ./*.log; exit 1; }
hear() {
  until grep -q "$1" run.log; do
    kill -0 "$run" 2> /dev/null || fail "the run ended without saying: $1"
    sleep 0.05
  done
}

mount -t tmpfs tmpfs /run
ip link add switch up type bridge
for host in 1 2 3; do
  ip netns add "host$host"
  ip link add "port$host" up master switch type veth peer name eth0 netns "host$host"
  on $host ip address add "10.0.0.$host/24" dev eth0
  on $host ip link set eth0 up
  on $host ip link set lo up
  on $host nft -f - << 'RULES'
table ip faults {
  chain loss { type filter hook input priority 0; iifname eth0 numgen random mod 100 < 5 counter drop; }
  chain partition { type filter hook input priority 1; }
}
RULES
done

"$microgrids" certificates tls host1 host2 host3 > /dev/null
"$microgrids" run "${scenario[@]}" --out alone > alone.log 2>&1 || fail "the run in one process failed"
on 2 "$microgrids" node --listen 10.0.0.2:2552 --join 10.0.0.1:2552 2> unsafe.log && fail "a node started without TLS"
grep -q 'needs --tls' unsafe.log || fail "a node without TLS was not told why"

on 2 "$microgrids" node --listen 10.0.0.2:2552 --join 10.0.0.1:2552 --tls tls/host2.pem 2> host2.log &
on 3 "$microgrids" node --listen 0.0.0.0:2552 --advertise 10.0.0.3:2552 --join 10.0.0.1:2552 --tls tls/host3.pem 2> host3.log &
touch run.log
on 1 "$microgrids" run "${scenario[@]}" --out spread --listen 10.0.0.1:2552 --workers 2 --tls tls/host1.pem > /dev/null 2> run.log &
run=$!

# The run's host is cut off from both workers, which still reach each other: the majority is on the wrong side.
hear "10.0.0.3:2552 holds"
on 1 nft add rule ip faults partition iifname eth0 drop
for host in 2 3; do on $host nft add rule ip faults partition ip saddr 10.0.0.1 drop; done
hear "for another worker"
for host in 1 2 3; do on $host nft flush chain ip faults partition; done
wait $run || fail "the run on three hosts failed"

for host in 1 2 3; do
  [[ $(on $host nft list chain ip faults loss) =~ packets\ [1-9] ]] || fail "host $host lost no packet"
done
for file in alone/*.csv alone/summary.json; do
  cmp "$file" "spread/${file#alone/}" || fail "$file differs"
done
grep -v '^step' run.log
echo "ok: the same bytes on three hosts, with TLS, packet loss and a partition"
