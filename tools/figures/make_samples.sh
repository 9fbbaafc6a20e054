#!/usr/bin/env bash
# Makes the README's samples. The argument is the ARCTIC slt voice (its folder, or arctic-slt); without it that is skipped.
set -euo pipefail
slt=${1:-}
out="$(dirname "$0")/../../docs/samples"
mkdir -p "$out"

fstsel say -o "$out/train.mp3" "The 8:15 train to Boston leaves from platform 4."
fstsel say -o "$out/invoice.mp3" "Dr. Lee paid \$1,204.50 on 03/14/2025. Would you like a copy of the receipt?"
story="The lamps came on along the river, and the last boats turned for home."
fstsel say -o "$out/story.mp3" "$story"
fstsel say -o "$out/story-michael.mp3" --voice michael "$story"
fstsel say -o "$out/story-lj.mp3" --voice lj "$story"
[ -z "$slt" ] || fstsel say -o "$out/story-slt.mp3" --voice "$slt" "$story"
