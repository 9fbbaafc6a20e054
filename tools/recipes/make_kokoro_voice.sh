#!/usr/bin/env bash
# Makes a shipped voice that is cut from Kokoro, and its held-out recordings. Needs fstsel's kokoro extra.
# Reading takes hours; it can be resumed.
#
#   tools/recipes/make_kokoro_voice.sh heart|michael WORK [FLAG ...]
#
# The flags go to `voice read`, such as `--kokoro-files DIR`. Kokoro's output differs between processors, so this
# replaces the audio. To build only the index again: fstsel voice build voices/heart -o voices/heart --force --no-tune
set -euo pipefail
name=${1:?say heart or michael}
work=${2:?give a folder to work in}
shift 2
recipes=$(dirname "$0")
voice=$recipes/../../voices/$name

case $name in
  heart) source=af_heart length=() ;;
  michael) source=am_michael length=(--hours 1.5) ;;
  *) echo "say heart or michael" >&2 && exit 2 ;;
esac
reading=(--kokoro "$source" --sample-rate 22050 "$@")

mkdir -p "$work"
fstsel voice script "${length[@]}" -o "$work/$name.txt"
fstsel voice read "$work/$name.txt" -o "$work/$name" "${reading[@]}"
fstsel voice build "$work/$name" -o "$voice" --compress --force --no-tune

fstsel voice read "$recipes/../benchmarks/sentences/held_out.txt" -o "$work/$name-held-out" "${reading[@]}"
python "$recipes/compress_corpus.py" "$work/$name-held-out" "$voice/held_out"
