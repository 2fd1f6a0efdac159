# Debian's PostgreSQL with a PgBouncer in front, both on loopback and in a temporary folder. Sourced by .ci/run.

debian_bin() { ls -d /usr/lib/postgresql/*/bin/initdb 2>/dev/null | sort -V | tail -n 1 | xargs -r dirname; }

free_port() {
  node -e "const s = net.createServer().listen(0, '127.0.0.1', () => { console.log(String(s.address().port)); s.close(); })"
}

# Neither server runs as root.
unprivileged() {
  if [ "$(id -u)" = 0 ]; then (cd / && setpriv --reuid=65534 --regid=65534 --clear-groups "$@"); else "$@"; fi
}

install_debian_servers() {
  [ -n "$(debian_bin)" ] && [ -x /usr/sbin/pgbouncer ] && return
  local sudo=
  [ "$(id -u)" = 0 ] || sudo=sudo
  $sudo apt-get update -qq
  $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq postgresql pgbouncer
}

start_debian_servers() {
  servers=$(mktemp -d)
  local port password
  port=$(free_port)
  password=$(node -p "crypto.randomUUID()")
  echo "$password" >"$servers/password"
  echo "\"postgres\" \"$password\"" >"$servers/users"
  [ "$(id -u)" != 0 ] || chown -R 65534:65534 "$servers"

  unprivileged "$(debian_bin)/initdb" -D "$servers/data" -U postgres -E UTF8 --locale=C --no-sync \
    --auth=scram-sha-256 --pwfile="$servers/password" >/dev/null
  unprivileged "$(debian_bin)/pg_ctl" start -s -D "$servers/data" -l "$servers/postgres.log" \
    -o "-p $port -h 127.0.0.1 -k '' -F -N 200"
  debian_url="postgres://postgres:$password@127.0.0.1:$port/postgres"
  "$(debian_bin)/postgres" --version

  pgbouncer_port=$(free_port)
  cat >"$servers/pgbouncer.ini" <<INI
[databases]
* = host=127.0.0.1 port=$port
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = $pgbouncer_port
unix_socket_dir =
auth_type = scram-sha-256
auth_file = $servers/users
pool_mode = transaction
default_pool_size = 3
logfile = $servers/pgbouncer.log
pidfile = $servers/pgbouncer.pid
INI
  chmod 644 "$servers/pgbouncer.ini"
  unprivileged /usr/sbin/pgbouncer --daemon --quiet "$servers/pgbouncer.ini"
}

stop_debian_servers() {
  [ -n "${servers:-}" ] || return 0
  [ ! -f "$servers/pgbouncer.pid" ] || kill "$(cat "$servers/pgbouncer.pid")" || true
  unprivileged "$(debian_bin)/pg_ctl" stop -s -D "$servers/data" -m immediate || true
  rm -rf "$servers"
}
