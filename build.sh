#!/bin/sh
# Usage: ./build.sh [TARGET] [ARGUMENT...]
#
#   demo           index a word list and query it, in about a minute
#   autocomplete   serve a search box over the world's cities, on this machine only
#   quick          compile and run the C# tests once, without the slowest
#   test           every test and check (the default)
#   surface        add new public names to the listings of what each interface promises
#   dist           the native program, the C library, the wheel and the NuGet packages
#   bench          compare with other libraries
#
# docs/contributing.md explains these and the rest: test-arm64, test-release, fuzz, c-library, wheel, bench-NAME
# and check-corpora.
set -eu
cd "$(dirname "$0")"
export DOTNET_NOLOGO=1
[ -t 1 ] || export NO_COLOR=1

if ! command -v dotnet >/dev/null; then
    echo "The build needs the .NET 10 SDK; install it and put dotnet on the PATH." >&2
    exit 2
fi

target=${1:-test}
[ $# -eq 0 ] || shift

# Cake's banners and timings would bury what these targets show.
quiet=
case $target in demo | autocomplete) quiet="--verbosity=quiet --no-report" ;; esac

dotnet tool restore --verbosity quiet

# The server takes this script's process id, so that ending one ends the other. As Cake's child it would be left running.
if [ "$target" = autocomplete ]; then
    dotnet cake build.cake --target=autocomplete $quiet
    exec dotnet artifacts/bin/Autocomplete/release/Autocomplete.dll "$@"
fi

exec dotnet cake build.cake --target="$target" $quiet -- "$@"
