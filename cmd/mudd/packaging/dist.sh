#!/bin/sh
# Usage: dist.sh VERSION ARCH FOLDER, from the top of the repository, after make build.
# Writes an archive to FOLDER, and a .deb too if dpkg-deb is installed.
set -eu
umask 022
version=$1 arch=$2 out=$3
here=cmd/mudd/packaging
name=mudd-$version-linux-$arch
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
files=$work/$name
mkdir -p "$out" "$files"

GOOS=linux GOARCH=$arch make --no-print-directory build BIN="$files" VERSION="$version" STRIP="-s -w"
GOOS=linux GOARCH=$arch $here/notices.sh ./cmd/mudd ./cmd/mudbench >"$files/NOTICES"
day=$(git log -1 --format=%cs 2>/dev/null || date +%F)
CGO_ENABLED=0 go run -trimpath ./cmd/internal/manpages "$version" "$day" "$files/man1"
for shell in bash zsh fish; do
  bin/mudd completion $shell >"$files/completion.$shell"
done
cp -R README.md docs data/mudd.toml $here/mudd.service $here/bwrap.conf $here/fail2ban $here/prometheus "$files"
chmod -R u=rwX,go=rX "$files" # whatever the umask of the checkout was
tar -C "$work" -czf "$out/$name.tar.gz" "$name"

if command -v dpkg-deb >/dev/null; then
  $here/deb.sh "$version" "$arch" "$files" "$out"
else
  echo "dpkg-deb is not installed, so there is no .deb" >&2
fi
