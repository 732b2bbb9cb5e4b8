#!/bin/bash
# Runs a command beside a throw-away PostgreSQL server on loopback, which MICROGRIDS_TEST_POSTGRES names:
#   tests/with-postgres.sh dotnet test -c Release
# Needs Debian's postgresql.
set -euo pipefail

bin=$(printf '%s\n' /usr/lib/postgresql/*/bin | sort -V | tail -1)
[[ -x $bin/initdb ]] || { echo "PostgreSQL's server is missing: apt-get install postgresql" >&2; exit 2; }
home=$(mktemp -d)
password=$(od -An -N16 -tx1 /dev/urandom | tr -d ' ')
echo "$password" > "$home/password"

# The server refuses to run as root.
owner=()
if ((EUID == 0)); then
  owner=(runuser -u postgres --)
  chown -R postgres "$home"
fi
server() { (cd "$home" && "${owner[@]}" "$bin/$1" --pgdata "$home/data" "${@:2}" > /dev/null); }
trap 'server pg_ctl --mode immediate stop || true; rm -rf "$home"' EXIT

server initdb --username postgres --pwfile "$home/password" --auth scram-sha-256 --encoding UTF8 --locale C --no-sync
for attempt in 1 2 3 4 5; do
  port=$((20000 + RANDOM % 4000))
  server pg_ctl --log "$home/log" --options "-h 127.0.0.1 -p $port -k '' -c fsync=off" start && break
  ((attempt < 5)) || { cat "$home/log" >&2; exit 1; }
done

MICROGRIDS_TEST_POSTGRES="Host=127.0.0.1;Port=$port;Username=postgres;Password=$password" "$@"
