#!/bin/bash
# Installs /old.deb, plays, upgrades to /new.deb, removes, installs again and purges.
# Only for check-deb.sh to run, in its scratch root.
set -eEuo pipefail
[ "${SCRATCH_ROOT:-}" = yes ] || { echo "run make check-deb instead" >&2; exit 1; }
trap 'echo "check-install.sh: line $LINENO failed: $BASH_COMMAND" >&2; tail /log >&2' ERR
link=/etc/systemd/system/multi-user.target.wants/mudd.service

# A chroot has no systemd. This stands in for systemctl, with the unit's own commands.
mkdir -p /run/systemd/system
cat >/usr/local/bin/systemctl <<'SCRIPT'
#!/bin/bash
from_unit() { sed -n "s/^$1=//p" /lib/systemd/system/mudd.service; }
as_user="setpriv --reuid mudd --regid mudd --clear-groups"
running() { [ -f /pid ] && [ -e "/proc/$(cat /pid)/exe" ]; }
case $* in
  *daemon-reload) ;;
  is-active*) running ;;
  start*)
    MUDD_HOST=127.0.0.1 MUDD_PORT=0 $as_user $(from_unit ExecStart) >/log 2>&1 &
    echo $! >/pid
    timeout 60 sh -c 'until grep -q telnet /log; do sleep 0.1; done' ;;
  stop*) ! running || kill "$(cat /pid)"; while running; do sleep 0.1; done ;;
  reload* | try-reload-or-restart*) ! running || $as_user $(from_unit ExecReload) ;;
  *) echo "systemctl $*: not expected" | tee -a /unexpected >&2; exit 1 ;;
esac
SCRIPT
chmod +x /usr/local/bin/systemctl
touch /log

not() { ! "$@"; }
start() {
  : >/log
  systemctl start mudd
  exec 3<>"/dev/tcp/127.0.0.1/$(sed -n 's/.*telnet [^ ]* \([0-9]*\)$/\1/p' /log)"
}
send() { printf '%s\r\n' "$@" >&3; }
expect() { timeout 60 grep -aq "$1" <&3; }

echo "== A new install starts nothing, and purges cleanly"
dpkg -i /new.deb
not systemctl is-active mudd
[ ! -L $link ]
[ "$(stat -c '%U %G %a' /var/lib/mudd /var/lib/mudd/mudd.toml | xargs)" = "mudd mudd 700 mudd mudd 600" ]
[ -z "$(dpkg --verify mudd)" ]
grep -q '^======== go.etcd.io/bbolt ' /usr/share/doc/mudd/copyright
eval "$(dpkg --purge mudd | grep '^  rm ')" # what it tells the operator to run
not getent passwd mudd
not getent group mudd
[ -z "$(find /etc /usr /var -name '*mudd*')" ]

echo "== An upgrade keeps the player, the settings and the enabled service"
dpkg -i /old.deb
mkdir -p "$(dirname $link)"
ln -s /lib/systemd/system/mudd.service $link
echo 'max-rate = 0' >>/var/lib/mudd/mudd.toml
start
send alice y 'plum-tiger-47' 'plum-tiger-47' 'say before'
expect 'You say, "before"'
dpkg -i /new.deb
[ "/proc/$(cat /pid)/exe" -ef /usr/bin/mudd ]
send 'say after'
expect 'You say, "after"'
grep -qx 'max-rate = 0' /var/lib/mudd/mudd.toml
[ -e $link ]

echo "== Removing stops the server, and a later install has the game"
dpkg --remove mudd
not systemctl is-active mudd
[ ! -e /usr/bin/mudd ]
dpkg -i /new.deb
not systemctl is-active mudd
[ -e $link ]
start
send alice 'plum-tiger-47' 'say again'
expect 'You say, "again"'

echo "== Purging keeps the game, and says so"
dpkg --purge mudd | tee /said
grep -q '/var/lib/mudd .* kept' /said
not systemctl is-active mudd
[ "$(find /etc /usr /var -name '*mudd*' -prune)" = /var/lib/mudd ]
dpkg -i /new.deb
mudd verify --data /var/lib/mudd
[ ! -e /unexpected ]
echo "== The package passed"
