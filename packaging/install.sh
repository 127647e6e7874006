#!/bin/sh
# Installs cphm, its menu entry and its icon under a prefix.
#
#     ./install.sh [PREFIX]     the default is ~/.local
set -eu

mkdir -p "${1:-$HOME/.local}"
prefix=$(cd "${1:-$HOME/.local}" && pwd)
cd "$(dirname "$0")"

install -Dm755 cphm "$prefix/bin/cphm"
install -Dm644 cphm.png "$prefix/share/pixmaps/cphm.png"
mkdir -p "$prefix/share/applications"
# Full paths, since a desktop need not search this prefix.
{
	grep -vE '^(Exec|Icon)=' cphm.desktop
	printf 'Exec="%s/bin/cphm" %%f\nIcon=%s/share/pixmaps/cphm.png\n' "$prefix" "$prefix"
} >"$prefix/share/applications/cphm.desktop"
echo "Installed $prefix/bin/cphm"
