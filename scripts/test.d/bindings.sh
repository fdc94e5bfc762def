#!/usr/bin/env bash
# Tests the Python module and the C library, with their examples and scoreboards. Arguments go to pytest.
set -euo pipefail
cd "$(dirname "$0")/../.."

if [[ -z ${OFDMTX_BIN:-} ]]; then
    source scripts/setup.sh
fi
# With these targets, every crate below the two libraries has the features with which the tests compiled it.
cargo build --profile test --quiet --workspace --locked --lib --bins --examples

# The package as a wheel would install it. scripts/check-wheel tests the wheel itself.
site=$(mktemp -d)
trap 'rm -rf "$site"' EXIT
cp -R bindings/python/ofdmtx "$site"
cp "$OFDMTX_BIN/libofdmtx_python.so" "$site/ofdmtx/_native.abi3.so"
PYTHONPATH=$site pytest -q -p no:cacheprovider -W ignore::ofdmtx.UnconfirmedTableWarning bindings/tests "$@"
