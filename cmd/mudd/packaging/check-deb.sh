#!/bin/sh
# Usage: check-deb.sh DEB [OLD_DEB], from the top of the repository.
# Runs lintian, and then check-install.sh in a scratch Debian, as root. Nothing is installed
# on this machine. The first run downloads that Debian, and keeps it in bin/.
set -eu
deb=$1 old=${2:-$1}
base=bin/scratch-debian.tar
for program in lintian mmdebstrap; do
  command -v $program >/dev/null || { echo "check-deb.sh: install $program" >&2; exit 1; }
done
sudo=$([ "$(id -u)" = 0 ] || echo sudo)

lintian --fail-on error,warning --tag-display-limit 0 "$deb"

if [ ! -f $base ]; then
  $sudo mmdebstrap --quiet --variant=essential --include=adduser --format=tar bookworm $base.part
  mv -f $base.part $base
fi
root=$(mktemp -d)
trap '$sudo rm -rf --one-file-system "$root"' EXIT
$sudo tar -C "$root" -xf $base
$sudo cp "$deb" "$root/new.deb"
$sudo cp "$old" "$root/old.deb"
$sudo cp cmd/mudd/packaging/check-install.sh "$root"
# The namespace of its own ends any server that a failed check leaves running.
$sudo unshare --pid --fork --kill-child --mount-proc --root "$root" \
  env -i PATH=/usr/local/bin:/usr/sbin:/usr/bin SCRATCH_ROOT=yes bash /check-install.sh
