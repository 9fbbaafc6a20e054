"""X-SAMPA (Wells 1995), the ASCII spelling of the IPA."""

import re

# Each sign, then its IPA. Lower-case letters stand for themselves.
_PAIRS = r"""
    A ɑ  B β  C ç  D ð  E ɛ  F ɱ  G ɣ  H ɥ  I ɪ  J ɲ  K ɬ  L ʎ  M ɯ  N ŋ  O ɔ  P ʋ  Q ɒ  R ʁ  S ʃ  T θ  U ʊ  V ʌ  W ʍ
    X χ  Y ʏ  Z ʒ  @ ə  { æ  } ʉ  1 ɨ  2 ø  3 ɜ  4 ɾ  5 ɫ  6 ɐ  7 ɤ  8 ɵ  9 œ  & ɶ  ? ʔ
    B\ ʙ  G\ ɢ  H\ ʜ  I\ ᵻ  J\ ɟ  K\ ɮ  L\ ʟ  M\ ɰ  N\ ɴ  O\ ʘ  R\ ʀ  U\ ᵿ  X\ ħ  @\ ɘ  3\ ɞ  ?\ ʕ  <\ ʢ  >\ ʡ
    h\ ɦ  j\ ʝ  l\ ɺ  p\ ɸ  r\ ɹ  s\ ɕ  v\ ʋ  x\ ɧ  z\ ʑ  !\ ǃ  |\ ǀ  |\|\ ǁ  =\ ǂ  -\ ‿  :\ ˑ
    d` ɖ  l` ɭ  n` ɳ  r` ɽ  r\` ɻ  s` ʂ  t` ʈ  z` ʐ  ` ˞  " ˈ  % ˌ  ' ʲ  : ː  $ .  ^ ꜛ  ! ꜜ
""".split()  # noqa: SIM905
_IPA = dict(zip(_PAIRS[::2], _PAIRS[1::2], strict=True)) | dict.fromkeys(("=", "_="), "\u0329")
# Diacritics, tones and ties, which the phones do not tell apart.
_DETAIL = r"""_\?\\|_["+\-/0-6<>\\^}~AaBcdeFGHhjkLlMmNnOoqRrTtvwXx]|<[A-Z/\\]>|[_~)]"""
_SIGN = re.compile("|".join([*map(re.escape, sorted(_IPA, key=len, reverse=True)), _DETAIL]))


def as_ipa(text: str) -> str:
    """The same sounds in IPA. What is not X-SAMPA is left as it is."""
    return _SIGN.sub(lambda sign: _IPA.get(sign[0], ""), text)
