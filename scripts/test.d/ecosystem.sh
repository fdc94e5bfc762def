#!/usr/bin/env bash
# Runs what users run beside ofdmtx: the examples, sigmf_validate and FuseSoC.
set -euo pipefail
cd "$(dirname "$0")/../.."

if [[ -z ${OFDMTX_BIN:-} ]]; then
    source scripts/setup.sh
fi
cargo build --profile test --quiet --workspace --locked --bins --examples
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

echo "== examples"
"$OFDMTX_BIN/examples/stages"
"$OFDMTX_BIN/examples/waveform" rates.sigmf-data

echo "== SigMF"
for format in ci16 cf32 cs8; do
    ofdmtx wave --random 100 --count 3 --format $format -o $format.sigmf-data
done
sigmf_validate -v ./*.sigmf-meta

echo "== FuseSoC"
emit-verilog -o core
fusesoc --cores-root core run --target lint ofdmtx:core:ofdmtx_80211a
ofdmtx vectors --rate 54 --random 100 --count 2 -o golden
fusesoc --cores-root golden run --target sim ofdmtx:bench:ofdmtx_80211a_tb | tee fusesoc.log
grep -q '^PASS' fusesoc.log
ofdmtx vectors --stage ifft --size 16 -o golden
fusesoc --cores-root golden run --target lint ofdmtx:core:ofdmtx_ifft_16
fusesoc --cores-root golden run --target sim ofdmtx:bench:ofdmtx_ifft_16_tb | tee fusesoc.log
grep -q '^PASS' fusesoc.log
