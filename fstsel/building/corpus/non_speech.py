"""The labels that stand for no phone and no word."""

# As MFA, HTK, Festival, Kaldi, TIMIT and MAUS write them, in lower case.
SILENCES = frozenset(
    {"", "pau", "sil", "sp", "ssil", "silb", "sile", "h#", "#", "_", "epi", "brth", "<sil>", "<eps>", "<p:>", "<p>"}
    | {"<s>", "</s>", "!sil", "!enter", "!exit", "sent-start", "sent-end", "silence", "[sil]", "{sl}"}
)
# Sound that the labeller had no phones for, such as a word that its dictionary lacked.
NOISES = frozenset({"spn", "nsn", "<unk>", "<usb>", "<nib>", "[noise]", "{ns}"})
