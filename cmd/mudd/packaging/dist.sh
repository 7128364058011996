#!/bin/sh
# Usage: dist.sh VERSION ARCH FOLDER, from the top of the repository.
# Writes an archive to FOLDER, and a .deb too if dpkg-deb is installed.
set -eu
umask 022
version=$1 arch=$2 out=$3
here=cmd/mudd/packaging
name=mudd-$version-linux-$arch
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir -p "$out" "$work/$name"

GOOS=linux GOARCH=$arch make --no-print-directory build BIN="$work/$name" VERSION="$version" STRIP="-s -w"
for shell in bash zsh fish; do
  bin/mudd completion $shell >"$work/$name/completion.$shell"
done
cp -R README.md docs data/mudd.toml $here/mudd.service "$work/$name"
tar -C "$work" -czf "$out/$name.tar.gz" "$name"

if ! command -v dpkg-deb >/dev/null; then
  echo "dpkg-deb is not installed, so there is no .deb" >&2
  exit 0
fi
root=$work/deb from=$work/$name
install -D -t "$root/usr/bin" "$from/mudd" "$from/mudbench"
install -D -m 644 -t "$root/lib/systemd/system" $here/mudd.service
install -D -m 644 -t "$root/usr/share/mudd" data/mudd.toml
install -D -m 644 -t "$root/usr/share/doc/mudd" README.md
cp -R docs "$root/usr/share/doc/mudd"
install -D -m 644 "$from/completion.bash" "$root/usr/share/bash-completion/completions/mudd"
install -D -m 644 "$from/completion.zsh" "$root/usr/share/zsh/vendor-completions/_mudd"
install -D -m 644 "$from/completion.fish" "$root/usr/share/fish/vendor_completions.d/mudd.fish"
install -D -t "$root/DEBIAN" $here/postinst $here/prerm
cat >"$root/DEBIAN/control" <<CONTROL
Package: mudd
Version: $version
Architecture: $arch
Maintainer: mudd maintainers
Section: games
Priority: optional
Depends: passwd
Recommends: ca-certificates
Installed-Size: $(du -sk "$root" | cut -f1)
Description: MUD and BBS server
 Hosts a text game, written in Lua, over telnet, TLS, SSH and the web.
CONTROL
dpkg-deb --root-owner-group -Zgzip --build "$root" "$out/mudd_${version}_$arch.deb" >/dev/null
