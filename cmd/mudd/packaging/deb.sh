#!/bin/sh
# Usage: deb.sh VERSION ARCH FILES FOLDER, from the top of the repository.
# Writes to FOLDER a .deb of the archive's FILES. docs/packages.md says who its maintainer is.
set -eu
umask 022
version=$1 arch=$2 files=$3 out=$4
debian=cmd/mudd/packaging/debian
root=$(mktemp -d)
trap 'rm -rf "$root"' EXIT
chmod 755 "$root"

maintainer="${DEBFULLNAME:-Unofficial build} <${DEBEMAIL:-nobody@mudd.invalid}>"
[ -n "${DEBEMAIL:-}" ] || echo "the .deb names no maintainer; to do so, set DEBFULLNAME and DEBEMAIL" >&2
SOURCE_DATE_EPOCH=${SOURCE_DATE_EPOCH:-$(git log -1 --format=%ct 2>/dev/null || date +%s)}
export SOURCE_DATE_EPOCH

put() { install -D -m 644 "$1" "$root/$2"; }
install -D -t "$root/usr/bin" "$files/mudd" "$files/mudbench"
put "$files/mudd.service" usr/lib/systemd/system/mudd.service
put "$files/fail2ban/mudd.conf" etc/fail2ban/filter.d/mudd.conf
put "$files/prometheus/mudd-alerts.yml" usr/share/mudd/prometheus/mudd-alerts.yml
put "$files/mudd.toml" usr/share/mudd/mudd.toml
put "$files/bwrap.conf" usr/share/mudd/bwrap.conf
put "$files/completion.bash" usr/share/bash-completion/completions/mudd
put "$files/completion.zsh" usr/share/zsh/vendor-completions/_mudd
put "$files/completion.fish" usr/share/fish/vendor_completions.d/mudd.fish
put $debian/lintian-overrides usr/share/lintian/overrides/mudd
install -D -m 644 -t "$root/usr/share/man/man1" "$files"/man1/*
gzip -9n "$root"/usr/share/man/man1/*

# The notices go in the copyright file, which is kept where other documents are left out.
doc=$root/usr/share/doc/mudd
mkdir -p "$doc"
cp -R "$files/README.md" "$files/docs" "$doc"
cat $debian/copyright "$files/NOTICES" >"$doc/copyright"
gzip -9n >"$doc/changelog.gz" <<CHANGELOG
mudd ($version) unstable; urgency=medium

  * Built from commit $(git rev-parse --short HEAD 2>/dev/null || echo unknown). The repository's log has the changes.

 -- $maintainer  $(date -u -R -d "@$SOURCE_DATE_EPOCH")
CHANGELOG

size=$(du -sk --apparent-size "$root" | cut -f1)
install -D -t "$root/DEBIAN" $debian/postinst $debian/prerm $debian/postrm
(cd "$root" && find etc -type f -printf '/%p\n') >"$root/DEBIAN/conffiles"
(cd "$root" && find usr -type f -exec md5sum {} + | LC_ALL=C sort -k 2) >"$root/DEBIAN/md5sums"
cat >"$root/DEBIAN/control" <<CONTROL
Package: mudd
Version: $version
Architecture: $arch
Maintainer: $maintainer
Installed-Size: $size
Depends: adduser
Recommends: ca-certificates
Suggests: bubblewrap, fail2ban
Section: net
Priority: optional
Description: MUD and BBS server
 mudd hosts a text game, written in Lua, over telnet, TLS, SSH and the web.
 Builders see each file live as they save it. Every command is a transaction,
 so a crash loses nothing that a player was told.
 .
 The service is installed disabled, and opens no port until it is started.
CONTROL
dpkg-deb --root-owner-group -Zgzip --build "$root" "$out/mudd_${version}_$arch.deb" >/dev/null
