#!/usr/bin/env bash
# Makes a shipped voice that is cut from Kokoro. Needs fstsel's kokoro extra. Reading takes hours; it can be resumed.
#
#   tools/recipes/make_kokoro_voice.sh heart af_heart WORK [FLAG ...]
#
# The flags go to `voice read`, such as `--kokoro-files DIR`. Kokoro's output differs between processors, so this
# replaces the audio. To build only the index again: fstsel voice build voices/heart -o voices/heart --force
set -euo pipefail
name=${1:?give the name of the voice}
source=${2:?give the Kokoro voice}
work=${3:?give a folder to work in}
shift 3

mkdir -p "$work"
fstsel voice script -o "$work/script.txt"
fstsel voice read "$work/script.txt" --kokoro "$source" --sample-rate 22050 -o "$work/$name" "$@"
fstsel voice build "$work/$name" -o "$(dirname "$0")/../../voices/$name" --compress --force
