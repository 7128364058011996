#!/bin/sh
# Usage: image.sh ARCHIVE FOLDER, from the top of the repository.
# Replaces FOLDER with all that the Containerfile needs. The certificate authorities
# and time zones are this machine's, unless CA_ROOTS and ZONEINFO name others.
set -eu
umask 022
archive=$1 out=$2
roots=${CA_ROOTS:-/etc/ssl/certs/ca-certificates.crt} zones=${ZONEINFO:-/usr/share/zoneinfo}
if [ ! -s "$roots" ]; then
  echo "image.sh: there is no $roots; install ca-certificates, or set CA_ROOTS to a PEM file" >&2
  exit 1
fi
if [ ! -f "$zones/UTC" ]; then
  echo "image.sh: $zones has no time zones; install tzdata, or set ZONEINFO to their folder" >&2
  exit 1
fi
files=$(mktemp -d)
trap 'rm -rf "$files"' EXIT
tar -C "$files" --strip-components=1 -xzf "$archive"

rm -rf "$out"
system=$out/system data=$out/owned/data
mkdir -p "$system/usr/bin" "$system/usr/share/doc/mudd" "$system/etc/ssl/certs" "$system/tmp" "$data"
cp cmd/mudd/packaging/Containerfile "$out"
cp "$files/mudd" "$system/usr/bin"
cp "$files/NOTICES" "$system/usr/share/doc/mudd"
cp "$files/mudd.toml" "$data"
chmod 700 "$data"
chmod 1777 "$system/tmp"
echo 'mudd:x:4000:4000::/data:/nonexistent' >"$system/etc/passwd"
echo 'mudd:x:4000:' >"$system/etc/group"

install -m 644 "$roots" "$system/etc/ssl/certs/ca-certificates.crt"
cp -RP "$zones/." "$system/usr/share/zoneinfo"
(cd "$system/usr/share/zoneinfo" && rm -rf localtime posix right)
for package in ca-certificates tzdata; do
  if [ -f /usr/share/doc/$package/copyright ]; then
    install -D -m 644 /usr/share/doc/$package/copyright "$system/usr/share/doc/$package/copyright"
  fi
done
