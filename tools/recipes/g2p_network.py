"""Trains the network of fstsel/text/pronunciation/g2p_network.py, for train_g2p.py. Needs PyTorch."""

import random
from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np
import torch
from torch import nn

from fstsel.text.pronunciation.g2p_network import EDGE, HISTORY, LAYERS, RARE, Pair, letter_sounds, numbered

LETTER_SIZE, SOUND_SIZE, STATE_SIZE, HIDDEN_SIZE = 48, 32, 128, 384
LEAST_USES = 8  # of a sound that is listed
BATCH, LEARNING_RATE, WEIGHT_DECAY, DROPOUT = 192, 5e-3, 0.05, 0.1


class Tagger(nn.Module):
    """Dictionaries differ in their habits, so it is told which one a word is from. The first is the one it keeps."""

    def __init__(self, letters: int, sounds: int, dictionaries: int) -> None:
        super().__init__()
        self.letter, self.sound = nn.Embedding(letters, LETTER_SIZE), nn.Embedding(sounds, SOUND_SIZE)
        self.dictionary = nn.Embedding(dictionaries, LETTER_SIZE, padding_idx=0)
        self.lstm = nn.LSTM(LETTER_SIZE, STATE_SIZE, LAYERS, batch_first=True, bidirectional=True)
        self.hidden = nn.Linear(2 * STATE_SIZE + HISTORY * SOUND_SIZE, HIDDEN_SIZE)
        self.output = nn.Linear(HIDDEN_SIZE, sounds)

    def forward(self, letters: torch.Tensor, sounds: torch.Tensor, dictionaries: torch.Tensor) -> torch.Tensor:
        states, _ = self.lstm(self.letter(letters) + self.dictionary(dictionaries))
        histories = nn.functional.pad(sounds, (HISTORY, 0), value=EDGE)[:, :-1].unfold(1, HISTORY, 1)
        states = states * (torch.rand(len(states), 1, states.shape[2]) > DROPOUT) / (1 - DROPOUT)
        scores = self.output(self.hidden(torch.cat([states, self.sound(histories).flatten(2)], 2)).relu())
        return nn.functional.cross_entropy(scores.flatten(0, 1).float(), sounds.flatten())

    def matrices(self) -> dict[str, torch.Tensor]:
        found = {name: getattr(self, name).weight for name in ("letter", "sound", "hidden", "output")}
        found |= {"hidden.bias": self.hidden.bias, "output.bias": self.output.bias}
        own = dict(self.lstm.named_parameters())
        for layer in range(LAYERS):
            for name, ending in ((f"forward{layer}", f"l{layer}"), (f"back{layer}", f"l{layer}_reverse")):
                found[name], found[f"{name}.recurrent"] = own[f"weight_ih_{ending}"], own[f"weight_hh_{ending}"]
                found[f"{name}.bias"] = own[f"bias_ih_{ending}"] + own[f"bias_hh_{ending}"]
        return found


def train_network(dictionaries: Sequence[Sequence[Sequence[Pair]]], epochs: int) -> dict[str, np.ndarray]:
    """The arrays of the network's file, but for its share, from each dictionary's aligned words."""
    torch.manual_seed(0)
    torch.set_num_threads(1)
    rng = random.Random(0)
    words = [
        ("".join(letters for letters, _ in pairs), letter_sounds(pairs), number)
        for number, dictionary in enumerate(dictionaries)
        for pairs in dictionary
    ]
    letters = numbered(sorted({letter for spelling, _, _ in words for letter in spelling}))
    uses = Counter(sound for _, said, _ in words for sound in said)
    sounds = numbered(sorted(sound for sound, count in uses.items() if count >= LEAST_USES))
    by_length = defaultdict(list)
    for spelling, said, number in words:
        row = [letters[letter] for letter in spelling], [sounds.get(sound, RARE) for sound in said]
        by_length[len(spelling)].append((*row, [number] * len(spelling)))
    groups = [torch.tensor(rows) for rows in by_length.values() if len(rows) >= BATCH // 4]

    tagger = Tagger(len(letters) + RARE + 1, len(sounds) + RARE + 1, len(dictionaries))
    optimizer = torch.optim.AdamW(tagger.parameters(), betas=(0.9, 0.98), weight_decay=WEIGHT_DECAY, fused=True)
    steps = epochs * sum(-(-len(group) // BATCH) for group in groups)
    schedule = torch.optim.lr_scheduler.OneCycleLR(
        optimizer, LEARNING_RATE, steps, pct_start=0.05, anneal_strategy="linear", cycle_momentum=False
    )
    for epoch in range(epochs):
        batches = [
            rows for group in groups for rows in group[torch.randperm(len(group))].chunk(-(-len(group) // BATCH))
        ]
        rng.shuffle(batches)
        total = 0.0
        for batch in batches:
            with torch.autocast("cpu", torch.bfloat16):
                loss = tagger(*batch.unbind(1))
            optimizer.zero_grad()
            loss.backward()
            nn.utils.clip_grad_norm_(tagger.parameters(), 1.0)
            optimizer.step()
            schedule.step()
            total += loss.item()
        print(f"epoch {epoch + 1}: loss {total / len(batches):.4f}", flush=True)

    arrays = {"letters": np.array(list(letters)), "sounds": np.array(list(sounds))}
    for name, tensor in tagger.matrices().items():
        matrix = tensor.detach().numpy()
        scale = np.abs(matrix).max(axis=-1, keepdims=True) / np.float32(127)
        arrays |= {name: np.rint(matrix / scale).astype(np.int8), f"{name}.scale": scale}
    return arrays
