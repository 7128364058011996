#!/bin/sh
# Usage: notices.sh PACKAGE...
# Prints the licences and notices of Go, and of every module that is linked into the
# packages' programs. GOOS and GOARCH choose the build. Fails if a module has no licence.
set -eu
export LC_ALL=C CGO_ENABLED=0

# notices_in FOLDER lists the files there that must travel with its code.
notices_in() {
  find -H "$1" -maxdepth 1 -type f ! -name '*.go' \( -iname 'licen[sc]e*' -o -iname 'unlicense*' \
    -o -iname 'copying*' -o -iname 'copyright*' -o -iname 'notice*' -o -iname 'patents*' \)
}

# show TITLE ROOT prints each file that standard input names.
show() {
  sort -u | while read -r file; do
    printf '\n======== %s: %s ========\n\n' "$1" "${file#"$2"/}"
    cat "$file"
  done
}

require_licence() {
  if ! notices_in "$2" | grep -Eiq '(licen[sc]e|copying)[^/]*$'; then
    echo "notices.sh: $1 has no licence file in $2" >&2
    exit 1
  fi
}

# One line for each linked package: its module and version, the module's folder, and its own.
linked=$(go list -deps -f \
  '{{with .Module}}{{if not .Main}}{{.Path}} {{.Version}}|{{.Dir}}|{{$.Dir}}{{end}}{{end}}' "$@")

echo "These programs contain Go's runtime and standard library, and the modules below."
echo "Each part has its own terms, which follow as its authors wrote them."

go_root=$(go env GOROOT) go_version=$(go env GOVERSION)
require_licence Go "$go_root"
notices_in "$go_root" | show "Go $go_version" "$go_root"

echo "$linked" | cut -d '|' -f 1,2 | sort -u | while IFS='|' read -r module root; do
  [ -n "$module" ] || continue
  require_licence "$module" "$root"
  # Code that a module took from elsewhere has its licence in a folder above the package.
  echo "$linked" | grep -F "$module|$root|" | cut -d '|' -f 3 | while read -r folder; do
    while [ "${#folder}" -ge "${#root}" ]; do
      echo "$folder"
      folder=${folder%/*}
    done
  done | sort -u | while read -r folder; do
    notices_in "$folder"
  done | show "$module" "$root"
done
